import assert from 'node:assert/strict';
import { copyFileSync, existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { psnr } from '@rollstitch/evaluate';
import { readFrames } from '@rollstitch/io';
import type { BrowserContextOptions } from 'playwright-core';
import { count, lastValueFrom } from 'rxjs';
import { launchChromium } from './browser.ts';
import { runInShell, runProgram, startViewer } from './command.ts';
import { makeFootage, readPicture, SWEEP_FRAMES } from './footage.ts';
import { ViewerPage } from './viewer-page.ts';

/** The command's JPEG against the browser's PNG. */
const JPEG_DB = 34;
/** Both are lossless. This leaves room for JavaScript engines that round a sine differently. */
const PNG_DB = 50;
const PATIENCE_MILLISECONDS = 120_000;

const folder = await makeFootage();
const browser = await launchChromium();
const at = (name: string) => join(folder, name);

after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true, force: true });
});

/** A test in a new page of `rollstitch view`. It also fails on any console error and any request to elsewhere. */
function scenario(
  name: string,
  { inputs = [], ...options }: BrowserContextOptions & { inputs?: string[] },
  act: (viewer: ViewerPage) => Promise<void>,
) {
  test(name, async (t) => {
    const { url, stop } = await startViewer(inputs, folder);
    const context = await browser.newContext({ viewport: { width: 1100, height: 700 }, ...options });
    t.after(() => context.close().finally(stop));
    context.setDefaultTimeout(PATIENCE_MILLISECONDS);
    const faults: string[] = [];
    context.on('console', (message) => message.type() === 'error' && faults.push(message.text()));
    context.on('weberror', (error) => faults.push(String(error.error())));
    context.on('request', (request) => {
      if (request.method() !== 'GET' || new URL(request.url()).origin !== new URL(url).origin) {
        faults.push(`${request.method()} ${request.url()}`);
      }
    });
    const viewer = new ViewerPage(await context.newPage(), folder);
    await viewer.load(url);
    await act(viewer);
    assert.deepEqual(faults, []);
  });
}

async function assertAgree(path: string, otherPath: string, leastDb: number) {
  const [a, b] = [await readPicture(path), await readPicture(otherPath)];
  assert.deepEqual([a.width, a.height], [b.width, b.height]);
  assert.ok(psnr(a, b) >= leastDb, `${otherPath} is ${psnr(a, b)} dB from ${path}`);
}

scenario("the sample's saved panorama agrees with that of the command shown", {}, async (viewer) => {
  await viewer.button('Try the sample').click();
  await viewer.page.getByRole('img', { name: 'Preview' }).waitFor();
  const facts = await viewer.finished('sample.mp4');
  const saved = await viewer.save('Panorama as PNG');
  const { width, height } = await readPicture(saved);
  assert.ok(facts.startsWith(`${width} × ${height}`) && width > 1700, facts);
  assert.match(await viewer.page.locator('.readout').innerText(), /found\s+0\.(7[89]|8[012])/);

  const { command } = await viewer.code();
  await viewer.button('Code').click();
  await viewer.download('Save sample.mp4');
  await runInShell(command, folder);
  await assertAgree(saved, at('sample-panorama.jpg'), JPEG_DB);
});

scenario('a dropped video is adjusted without matching again, and the code shown follows', {}, async (viewer) => {
  const { page } = viewer;
  await viewer.drop('sweep.mp4');
  await viewer.finished('sweep.mp4');
  const fitted = await viewer.look();
  await viewer.button('Zoom in').click();
  assert.ok(!fitted.equals(await viewer.look()));

  await page.getByRole('slider', { name: 'First frame' }).press('ArrowRight');
  await page.getByRole('slider', { name: 'Last frame' }).press('ArrowLeft');
  await viewer.finished();
  assert.ok((await viewer.takeWorkerCalls()).includes('track'));
  await page.waitForFunction((count) => document.querySelector('polyline')?.points.length === count, SWEEP_FRAMES - 2);

  const used = await viewer.marked('used');
  const picker = page.getByRole('slider', { name: 'Picked frame' });
  const pick = async (index: number) => {
    await picker.press('Home');
    for (let i = 1; i < index; i++) await picker.press('ArrowRight');
  };
  const unused = [3, 4, 5, 6].find((index) => !used.includes(index))!;
  await pick(unused);
  await viewer.button('Pin').click();
  await pick(used[1]);
  await viewer.button('Leave out').click();
  await page.getByLabel('Projection').selectOption('spherical');
  await page.getByLabel('Readout').fill('75 %');
  await page.getByLabel('Readout').press('Enter');
  await page.getByLabel('Crop').uncheck();
  await viewer.finished();
  assert.ok(!(await viewer.takeWorkerCalls()).includes('track'));
  assert.deepEqual([await viewer.marked('pinned'), await viewer.marked('left out')], [[unused], [used[1]]]);
  assert.ok(!(await viewer.marked('used')).includes(used[1]));

  const saved = await viewer.save('Panorama as PNG');
  assert.ok(readFileSync(saved).includes('GPano'));
  const { command, program } = await viewer.code();
  await runInShell(command, folder);
  await assertAgree(saved, at('sweep-panorama.png'), PNG_DB);
  rmSync(at('sweep-panorama.png'));
  await runProgram(program, folder);
  await assertAgree(saved, at('sweep-panorama.png'), PNG_DB);
});

scenario('a frame is shown rectified, and the video is saved', { inputs: ['sweep.mp4'] }, async (viewer) => {
  const { page } = viewer;
  await viewer.finished('sweep.mp4');
  await page.locator('.motion polyline').first().waitFor();
  await viewer.choose('Frame');
  await page.getByRole('img', { name: 'Rectified' }).waitFor();
  await page.getByLabel('Matches').check();
  const [straight, bent] = await page.locator('.mesh').evaluateAll((all) => all.map((path) => path.getAttribute('d')));
  assert.notEqual(straight, bent);
  assert.ok((await page.locator('.corners').first().getAttribute('d'))!.split('M').length > 100);

  const saved = await viewer.save('Rectified video');
  assert.equal(await lastValueFrom(readFrames(saved).pipe(count())), SWEEP_FRAMES);
  await viewer.button('Code').click();
  await page.getByRole('radio', { name: 'Rectified video' }).check();
  await runInShell((await page.getByRole('dialog').locator('pre').first().textContent())!, folder);
  await assertAgree(saved, at('sweep-rectified.mp4'), 28);
});

scenario('a dropped folder of photos gives the panorama of the command shown', {}, async (viewer) => {
  await viewer.drop('photos');
  assert.match(await viewer.finished('photos'), /from 3 of 3 images/);
  const saved = await viewer.save('Panorama as PNG');
  await runInShell((await viewer.code()).command, folder);
  await assertAgree(saved, at('photos-panorama.jpg'), JPEG_DB);
  await viewer.choose('Image');
  await viewer.page.getByRole('img', { name: 'In the panorama' }).waitFor();
});

scenario('methods are compared and swapped on the same matches', { inputs: ['sweep.mp4'] }, async (viewer) => {
  const { page } = viewer;
  const byAuto = await viewer.finished();
  await viewer.takeWorkerCalls();
  await viewer.choose('Compare');
  const errorOf = async (side: string) => parseFloat(await page.locator(`.caption.${side} dd`).first().innerText());
  const [ours, baseline] = [await errorOf('first'), await errorOf('second')];
  assert.ok(ours < baseline, `${ours} px against ${baseline} px`);

  await viewer.finished();
  const halved = await viewer.look();
  await page.getByRole('slider', { name: 'Wipe' }).press('Home');
  assert.ok(!halved.equals(await viewer.look()));

  await viewer.choose('Red/green');
  await viewer.choose('Side by side');
  await viewer.look();
  const viewports = () =>
    page.locator('.pane > svg > g').evaluateAll((all) => all.map((g) => g.getAttribute('transform')));
  const [fitted] = await viewports();
  await page.getByRole('img', { name: 'Overlay by gs-disc' }).press('+');
  await viewer.look();
  const [left, right] = (await viewports()).map((transform) => transform!.match(/-?[\d.]+/g)!.map(Number));
  assert.notEqual((await viewports())[0], fitted);
  assert.ok(
    left.every((value, i) => Math.abs(value - right[i]) < 0.5),
    `${left} and ${right}`,
  );

  await viewer.choose('Panorama');
  await page.getByLabel('Method').selectOption('rs-apap');
  assert.notEqual(await viewer.finished(), byAuto);
  assert.match((await viewer.code()).command, /--method rs-apap$/);
  assert.ok(!(await viewer.takeWorkerCalls()).includes('track'));
});

scenario('cancelling stops the work, and keeps what there was', {}, async (viewer) => {
  const { page } = viewer;
  // From inside the page, so that the work cannot be over before the click arrives.
  const cancelAt = (step: string) =>
    page.evaluate(
      (step) =>
        new Promise<void>((resolve) => {
          new MutationObserver((_, observer) => {
            const card = document.querySelector(`[role=progressbar][aria-label=${step}]`)?.parentElement;
            if (!card) return;
            observer.disconnect();
            card.querySelector('button')!.click();
            setTimeout(resolve);
          }).observe(document.body, { subtree: true, childList: true, attributes: true });
        }),
      step,
    );

  await Promise.all([cancelAt('tracking'), viewer.drop('circle.mp4')]);
  assert.equal(await page.getByRole('progressbar').count(), 0);
  await page.getByRole('heading', { name: 'No panorama yet' }).waitFor();
  assert.ok(!(await viewer.takeWorkerCalls()).includes('stitchJob'));
  await viewer.button('Stitch again').click();
  const facts = await viewer.finished();

  await viewer.takeWorkerCalls();
  await Promise.all([cancelAt('aligning'), page.getByLabel('Projection').selectOption('spherical')]);
  assert.equal(await page.getByLabel('Projection').inputValue(), 'auto');
  assert.equal(await viewer.finished(), facts);
  await page.getByLabel('Crop').uncheck();
  assert.notEqual(await viewer.finished(), facts);
  assert.deepEqual(await viewer.takeWorkerCalls(), ['stitchJob', 'stitchJob']);
});

scenario('one can turn right round inside a full circle', { inputs: ['circle.mp4'] }, async (viewer) => {
  await viewer.finished();
  await viewer.choose('Look around');
  const inside = viewer.page.getByRole('img', { name: 'Inside the panorama' });
  const views: Buffer[] = [];
  for (let turn = 0; turn < 3; turn++) {
    for (let step = 0; step < 25; step++) await inside.press('ArrowRight');
    views.push(await viewer.look());
  }
  // A blank view would compress to almost nothing, and one that had met an edge would stay the same.
  assert.ok(views.every((view, i) => view.length > 100_000 && !view.equals(views[(i + 1) % 3])));
});

scenario('without WebGL, looking around says so for each panorama', { inputs: ['sweep.mp4'] }, async (viewer) => {
  const { page } = viewer;
  await page.evaluate(`{
    const { getContext } = HTMLCanvasElement.prototype;
    HTMLCanvasElement.prototype.getContext = function (kind, options) {
      return kind === 'webgl2' ? null : getContext.call(this, kind, options);
    };
  }`);
  await viewer.finished();
  await page.getByLabel('Projection').selectOption('spherical');
  const facts = await viewer.finished();
  await viewer.choose('Look around');
  await page.getByText('needs WebGL 2').waitFor();
  await page.getByLabel('Crop').uncheck();
  assert.notEqual(await viewer.finished(), facts);
  await page.getByText('needs WebGL 2').waitFor();
});

scenario('a file that cannot be used is named, and what was open stays', {}, async (viewer) => {
  const alert = viewer.page.getByRole('alert');
  await viewer.drop('broken.mp4');
  await alert.getByText('broken.mp4').waitFor();
  await viewer.drop('sweep.mp4');
  const facts = await viewer.finished();
  assert.equal(await alert.count(), 0);

  await viewer.drop('old.avi');
  await alert.getByText(/old\.avi.*AVI.*rollstitch command/).waitFor();
  assert.equal(await viewer.finished('sweep.mp4'), facts);

  copyFileSync(await viewer.save('Panorama as JPEG'), at('alone.jpg'));
  await viewer.drop('alone.jpg');
  await alert.getByText('alone.jpg').waitFor();
  assert.equal(await viewer.finished('sweep.mp4'), facts);
});

const PHONE = { viewport: { width: 375, height: 720 }, colorScheme: 'dark', hasTouch: true } as const;

scenario('a file name full of markup stays text, also on a phone', PHONE, async (viewer) => {
  const { page } = viewer;
  const name = `-<img src=x onerror=alert(1)><b>it's "$(touch ran)" \`touch ran\` & \\n.mp4`;
  copyFileSync(at('sweep.mp4'), at(name));
  await viewer.drop(name);
  await viewer.finished();
  assert.equal(await page.getByRole('heading', { level: 1 }).textContent(), name);
  assert.equal(await page.locator('b, img[src=x]').count(), 0);
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), PHONE.viewport.width);

  const { command, program } = await viewer.code();
  const output = at(command.split(' ').at(-1)!);
  await runInShell(command, folder);
  rmSync(output);
  await runProgram(program, folder);
  assert.deepEqual([existsSync(output), existsSync(at('ran'))], [true, false]);
});
