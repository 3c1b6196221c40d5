// Times the viewer's first panorama of a clip beside the command's, and tells how long the page was ever blocked.
import { mkdtempSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { extname, join, resolve } from 'node:path';
import { median } from '@rollstitch/core';
import { launchChromium } from './browser.ts';
import { runInShell, startViewer } from './command.ts';

declare global {
  var longestTask: number;
}

const RUNS = 3;
const WATCH_TASKS = `
  globalThis.longestTask = 0;
  new PerformanceObserver((tasks) => {
    for (const { duration } of tasks.getEntries()) longestTask = Math.max(longestTask, duration);
  }).observe({ type: 'longtask' });`;

const [given] = process.argv.slice(2);
if (!given) throw new Error('Name a clip: npm run bench -w apps/viewer -- CLIP');
const folder = mkdtempSync(join(tmpdir(), 'rollstitch-'));
const clip = `clip${extname(given).replace(/[^.\w]/g, '')}`;
symlinkSync(resolve(process.env.INIT_CWD ?? '.', given), join(folder, clip));
const browser = await launchChromium();
const { url, stop } = await startViewer([clip], folder);
try {
  const ratios: number[] = [];
  for (let run = 0; run < RUNS; run++) {
    const command = await secondsOf(() => runInShell(`rollstitch stitch ${clip} -o pano.jpg --force`, folder));
    const page = await browser.newPage();
    await page.addInitScript(WATCH_TASKS);
    const viewer = await secondsOf(async () => {
      await page.goto(url);
      await page.locator('hgroup p', { hasText: '×' }).waitFor({ timeout: 0 });
    });
    const blocked = await page.evaluate(() => longestTask);
    console.log(`command ${command.toFixed(1)} s, viewer ${viewer.toFixed(1)} s, longest task ${blocked} ms`);
    ratios.push(viewer / command);
    await page.close();
  }
  console.log(`viewer / command: ${median(ratios).toFixed(2)}×`);
} finally {
  await Promise.all([browser.close(), stop()]);
  rmSync(folder, { recursive: true });
}

async function secondsOf(work: () => Promise<void>): Promise<number> {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}
