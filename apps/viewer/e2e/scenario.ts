// What every browser test shares: one browser, one folder of footage, and the checks on a page.
import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { after, test, type TestContext } from 'node:test';
import { psnr } from '@rollstitch/evaluate';
import type { BrowserContextOptions } from 'playwright-core';
import { launchChromium } from './browser.ts';
import { startViewer } from './command.ts';
import { film, FOLDER, readPicture } from './footage.ts';
import { ViewerPage } from './viewer-page.ts';

/** Both are lossless. This leaves room for JavaScript engines that round a sine differently. */
export const PNG_DB = 50;
const PATIENCE_MILLISECONDS = Number(process.env.PATIENCE ?? 120_000);

const browser = await launchChromium();

after(async () => {
  await browser.close();
  rmSync(FOLDER, { recursive: true, force: true });
});

/** A test in a new page of `rollstitch view`. It also fails on any console error and any request to elsewhere. */
export function scenario(
  name: string,
  { inputs = [], ...options }: BrowserContextOptions & { inputs?: string[] },
  act: (viewer: ViewerPage, t: TestContext) => Promise<void>,
) {
  test(name, async (t) => {
    await film(inputs);
    const { url, stop } = await startViewer(inputs, FOLDER);
    const context = await browser.newContext({ viewport: { width: 1100, height: 700 }, ...options });
    t.after(() => context.close().finally(stop));
    context.setDefaultTimeout(PATIENCE_MILLISECONDS);
    const viewer = new ViewerPage(await context.newPage());
    const faults: string[] = [];
    context.on('console', (message) => message.type() === 'error' && faults.push(message.text()));
    context.on('weberror', (error) => faults.push(String(error.error())));
    context.on('request', (request) => {
      if (request.method() !== 'GET' || !viewer.origins.has(new URL(request.url()).origin)) {
        faults.push(`${request.method()} ${request.url()}`);
      }
    });
    await viewer.load(url);
    await act(viewer, t);
    assert.deepEqual(faults, []);
  });
}

/** Two images, or the first frames of two videos, are of one size and nearly the same. */
export async function assertAgree(path: string, otherPath: string, leastDb: number) {
  const [a, b] = [await readPicture(path), await readPicture(otherPath)];
  assert.deepEqual([a.width, a.height], [b.width, b.height]);
  assert.ok(psnr(a, b) >= leastDb, `${otherPath} is ${psnr(a, b)} dB from ${path}`);
}
