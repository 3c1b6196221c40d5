import assert from 'node:assert/strict';
import { copyFileSync, existsSync, rmSync } from 'node:fs';

import { runInShell, runProgram } from './command.ts';
import { at, film, FOLDER } from './footage.ts';
import { listenTo, TONE_TIME } from './phone-files.ts';
import { assertAgree, PNG_DB, scenario } from './scenario.ts';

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

  await film(['circle.mp4']);
  await Promise.all([cancelAt('tracking'), viewer.drop('circle.mp4')]);
  assert.equal(await page.getByRole('progressbar').count(), 0);
  await page.getByRole('heading', { name: 'No panorama yet' }).waitFor();
  assert.ok(!(await viewer.takeWorkerCalls()).includes('stitchJob'));
  const isDrawn = (canvas: Element) =>
    (canvas as HTMLCanvasElement).getContext('2d')!.getImageData(0, 0, 1, 1).data[3] > 0;
  await page.waitForFunction(`[...document.querySelectorAll('.thumbnails canvas')].every(${String(isDrawn)})`);
  await viewer.button('Stitch again').click();
  const facts = await viewer.finished();

  await viewer.takeWorkerCalls();
  await Promise.all([cancelAt('aligning'), page.getByLabel('Projection').selectOption('spherical')]);
  assert.equal(await page.getByLabel('Projection').inputValue(), 'auto');
  assert.equal(await viewer.finished(), facts);
  await page.getByLabel('Projection').selectOption('spherical');
  assert.notEqual(await viewer.finished(), facts);
  assert.ok(!(await viewer.takeWorkerCalls()).some((call) => call === 'track' || call === 'analyze'));
});

scenario('a file that cannot be used is named, and what was open stays', {}, async (viewer) => {
  const alert = viewer.page.getByRole('alert');
  await viewer.drop('broken.mp4');
  await alert.getByText('broken.mp4').waitFor();
  await viewer.drop('sweep.mp4');
  const facts = await viewer.finished();
  assert.equal(await alert.count(), 0);

  await viewer.drop('phone.mov');
  await alert.getByText(/phone\.mov.*HEVC.*rollstitch view/).waitFor();
  assert.equal(await viewer.finished('sweep.mp4'), facts);

  copyFileSync(await viewer.savePanorama('JPEG'), at('alone.jpg'));
  await viewer.drop('alone.jpg');
  await alert.getByText('alone.jpg is a single picture').waitFor();
  assert.equal(await viewer.finished('sweep.mp4'), facts);
});

scenario('the command decodes an input that the browser cannot', { inputs: ['old.avi'] }, async (viewer) => {
  await viewer.finished('old.avi');
  const saved = await viewer.savePanorama('PNG');
  await runInShell((await viewer.code()).command, FOLDER);
  await assertAgree(saved, at('old-panorama.png'), PNG_DB);
});

scenario("an iPhone's video keeps its sound, and its photos open", { inputs: ['phone.mov'] }, async (viewer) => {
  const { page } = viewer;
  await viewer.choose('Video');
  await page.getByRole('img', { name: 'Corrected' }).waitFor();
  await page.evaluate('showSaveFilePicker = undefined');
  const { toneTime } = await listenTo(await viewer.save('Video'));
  assert.ok(Math.abs(toneTime - TONE_TIME) < 0.03, `the tone is at ${toneTime} s`);

  await viewer.drop('a.heic', 'b.heic');
  await page.getByRole('heading', { name: 'a.heic and 1 more' }).waitFor();
});

const PHONE = { viewport: { width: 375, height: 720 }, colorScheme: 'dark', hasTouch: true } as const;

scenario('a file name full of markup stays text, also on a phone', PHONE, async (viewer) => {
  const { page } = viewer;
  const name = `-<img src=x onerror=alert(1)><b>it's "$(touch ran)" \`touch ran\` & \\n.mp4`;
  await film(['sweep.mp4']);
  copyFileSync(at('sweep.mp4'), at(name));
  await viewer.drop(name);
  await viewer.finished();
  assert.equal(await page.getByRole('heading', { level: 1 }).textContent(), name);
  assert.equal(await page.locator('b, img[src=x]').count(), 0);
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), PHONE.viewport.width);
  await viewer.button('Help').click();
  await page.getByRole('dialog').getByText('rs-apap', { exact: true }).waitFor();
  await page.keyboard.press('Escape');

  const { command, program } = await viewer.code();
  const output = at(command.split(' ').at(-1)!);
  await runInShell(command, FOLDER);
  rmSync(output);
  await runProgram(program, FOLDER);
  assert.deepEqual([existsSync(output), existsSync(at('ran'))], [true, false]);
});
