import assert from 'node:assert/strict';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { readFrames } from '@rollstitch/io';
import { count, lastValueFrom } from 'rxjs';
import { runInShell, runProgram, startViewer } from './command.ts';
import { at, FOLDER, readPicture, WALK_FRAMES } from './footage.ts';
import { assertAgree, scenario } from './scenario.ts';
import type { ViewerPage } from './viewer-page.ts';

/** Two encoders' videos of the same pictures. */
const VIDEO_DB = 28;

const frameCountOf = (path: string) => lastValueFrom(readFrames(path).pipe(count()));
const analysesIn = async (viewer: ViewerPage) =>
  (await viewer.takeWorkerCalls()).filter((call) => call === 'track' || call === 'analyze');

scenario('a walking clip is stabilised', { inputs: ['walk.mp4'] }, async (viewer, t) => {
  const { page } = viewer;
  const shown = () => page.locator('.transport span').first().innerText();
  const kept = async () => {
    await viewer.idle();
    return parseInt((await page.locator('.caption.second p').innerText()).slice('keeps '.length));
  };

  await t.test('its frames are shown close up', async () => {
    await viewer.finished('walk.mp4');
    await viewer.choose('Frame');
    await page.getByRole('img', { name: 'Rectified' }).waitFor();
    await page.getByLabel('Matches').check();
    const [straight, bent] = await page
      .locator('.mesh')
      .evaluateAll((all) => all.map((path) => path.getAttribute('d')));
    assert.notEqual(straight, bent);
    assert.ok((await page.locator('.corners').first().getAttribute('d'))!.split('M').length > 100);
  });

  await t.test('its poor panorama leads to the video, which is not analysed again', async () => {
    await viewer.choose('Panorama');
    await page.getByRole('alert').getByText('poor panorama').waitFor();
    await viewer.takeWorkerCalls();
    await viewer.button('Stabilise it instead').click();
    const smooth = await kept();
    await page.getByLabel('Strength').press('Home');
    const gentle = await kept();
    await viewer.choose('Lock');
    const locked = await kept();
    assert.ok(gentle > smooth && smooth >= locked, `${gentle}, ${smooth} and ${locked}%`);
    await page.getByLabel('Show the crop').check();
    await page.locator('.kept path').waitFor();
    assert.deepEqual(await analysesIn(viewer), []);
  });

  await t.test('it is stepped, wiped and played', async () => {
    const first = await viewer.look();
    await viewer.button('Next frame').click();
    await page.keyboard.press('ArrowRight');
    assert.equal(await shown(), 'Frame 2');
    const third = await viewer.look();
    await page.getByRole('slider', { name: 'Wipe' }).press('End');
    assert.ok(!first.equals(third) && !third.equals(await viewer.look()));
    await viewer.button('Play').click();
    await page.waitForFunction(() => Number(document.querySelector('.picker')!.ariaValueNow) > 8);
    await viewer.button('Pause').click();
    const paused = await shown();
    await viewer.look();
    assert.equal(await shown(), paused);
  });

  await t.test('a mask is painted', async () => {
    await viewer.button('Mask').click();
    await viewer.drag(page.locator('.paint'), 200, 0);
    await viewer.button('Done').click();
    await kept();
    assert.deepEqual(await analysesIn(viewer), ['track', 'analyze']);
    await viewer.button('Code').click();
    const { width, height, data } = await readPicture(await viewer.download('Save walk-mask.png'));
    await page.keyboard.press('Escape');
    assert.deepEqual(
      [0.4, 0.6].map((x) => data[4 * ((height >> 1) * width + Math.round(x * width))]),
      [255, 0],
    );
  });

  await t.test('two saves run at once, one to the disk and one in memory, and agree with the code shown', async () => {
    // The picker answers once, with a file in the browser's own file system. After that it is as if there were none.
    await page.evaluate(`globalThis.showSaveFilePicker = async () => {
      globalThis.showSaveFilePicker = undefined;
      return (globalThis.chosen = await (await navigator.storage.getDirectory()).getFileHandle('a.mp4', { create: true }));
    }`);
    await viewer.button('Save').click();
    await page.getByRole('button', { name: /^Video/ }).click();
    const downloaded = await viewer.save('Video');
    await viewer.idle();
    const bytes = await page.evaluate<number[]>('chosen.getFile().then(async (file) => [...(await file.bytes())])');
    writeFileSync(at('streamed.mp4'), Uint8Array.from(bytes));
    assert.deepEqual(
      [await frameCountOf(downloaded), await frameCountOf(at('streamed.mp4'))],
      [WALK_FRAMES, WALK_FRAMES],
    );

    const { command } = await viewer.code();
    assert.match(command, /^rollstitch rectify .* --mask walk-mask.png --stabilize lock$/);
    await runInShell(command, FOLDER);
    await assertAgree(at('streamed.mp4'), at('walk-rectified.mp4'), VIDEO_DB);
  });

  await t.test('a reload brings the view and the settings back', async () => {
    await page.reload();
    await page.getByRole('img', { name: 'Corrected' }).waitFor();
    assert.ok(await page.getByRole('radio', { name: 'Lock' }).isChecked());
    assert.deepEqual(await analysesIn(viewer), []);
  });

  await t.test('its motion is saved, and opened in the page and on the command line', async () => {
    const saved = await viewer.save('Motion file');
    const readout = page.locator('.readout strong');
    const motion = JSON.parse(readFileSync(saved, 'utf8'));
    assert.equal(motion.readout.ratio.toFixed(2), await readout.innerText());
    // No analysis would find this.
    writeFileSync(at('edited.json'), JSON.stringify({ ...motion, readout: { ...motion.readout, ratio: 0.13 } }));
    await viewer.drop('edited.json');
    await readout.getByText('0.13').waitFor();
    const { command, program } = await viewer.code();
    assert.match(command, /--motion edited.json --stabilize lock$/);
    rmSync(at('walk-rectified.mp4'));
    await runProgram(program, FOLDER);
    assert.equal(await frameCountOf(at('walk-rectified.mp4')), WALK_FRAMES);

    const { url, stop } = await startViewer(['walk.mp4', '--motion', 'edited.json'], FOLDER);
    t.after(stop);
    viewer.origins.add(new URL(url).origin);
    await page.goto(url);
    await readout.getByText('0.13').waitFor();
    await viewer.button('Stop using edited.json').click();
    await readout.getByText(/^0\.[78]/).waitFor();
  });
});
