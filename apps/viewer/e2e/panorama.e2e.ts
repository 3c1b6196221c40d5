import assert from 'node:assert/strict';
import { readFileSync, rmSync } from 'node:fs';

import { runInShell, runProgram } from './command.ts';
import { at, FOLDER, readPicture, SWEEP_FRAMES } from './footage.ts';
import { assertAgree, PNG_DB, scenario } from './scenario.ts';

/** The browser and the command scale and compress by different means. */
const SCALED_DB = 27;

scenario("the sample's saved panorama agrees with that of the command shown", {}, async (viewer) => {
  await viewer.button('Try the sample').click();
  await viewer.page.getByRole('img', { name: 'Preview' }).waitFor();
  const facts = await viewer.finished('sample.mp4');
  const saved = await viewer.savePanorama('PNG');
  const { width, height } = await readPicture(saved);
  assert.ok(facts.startsWith(`${width} × ${height}`) && width > 1700, facts);
  assert.match(await viewer.page.locator('.readout').innerText(), /found\s+0\.(7[89]|8[012])/);

  const { command } = await viewer.code();
  await viewer.button('Code').click();
  await viewer.download('Save sample.mp4');
  await runInShell(command, FOLDER);
  await assertAgree(saved, at('sample-panorama.png'), PNG_DB);
});

scenario('a panorama is finished without matching again, and the code shown follows', {}, async (viewer) => {
  const { page } = viewer;
  await viewer.drop('sweep.mp4');
  await viewer.finished('sweep.mp4');
  const fitted = await viewer.look();
  await viewer.button('Zoom in').click();
  assert.ok(!fitted.equals(await viewer.look()));

  await page.getByRole('slider', { name: 'First frame' }).focus();
  await page.keyboard.down('ArrowRight');
  await page.getByRole('img', { name: 'Frame at the trim' }).waitFor();
  await page.getByRole('heading', { name: 'Frame 1', exact: true }).waitFor();
  await page.keyboard.up('ArrowRight');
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
  await viewer.finished();
  await page
    .locator('.marks [data-part=used]')
    .first()
    .click({ position: { x: 2, y: -6 }, force: true });
  await page.getByText(`Frame ${(await viewer.marked('used'))[0]}`, { exact: true }).waitFor();

  await viewer.choose('Panorama');
  await viewer.choose('Seams');
  await viewer.look();
  await page.getByRole('img', { name: 'Panorama' }).click();
  assert.ok(await page.locator('.seams').getAttribute('d'));
  assert.ok(await page.locator('.part').getAttribute('d'));
  await page.getByRole('slider', { name: 'Marked frame' }).press('End');
  const lastUsed = (await viewer.marked('used')).at(-1)!;
  await viewer.button('Leave out').click();
  await page.getByLabel('Readout').fill('75 %');
  await page.getByLabel('Readout').press('Enter');
  await viewer.finished();
  assert.deepEqual([await viewer.marked('pinned'), await viewer.marked('left out')], [[unused], [lastUsed]]);

  await page.getByLabel('Projection').selectOption('spherical');
  await viewer.finished();
  await viewer.choose('Level');
  await viewer.drag(page.locator('.turn').last(), 0, 20);
  await viewer.finished();
  await viewer.drag(page.locator('.move'), 40, 0);
  await viewer.finished();
  await viewer.choose('Crop');
  await page.getByLabel('Remove passers-by').check();
  const uncut = parseInt(await viewer.finished());
  await viewer.drag(viewer.button('Crop left'), 100, 0);
  const facts = await viewer.finished();
  assert.ok(parseInt(facts) < 0.95 * uncut, `${facts}, and ${uncut} before`);
  assert.ok(!(await viewer.takeWorkerCalls()).includes('track'));

  const saved = await viewer.savePanorama('PNG');
  assert.ok(readFileSync(saved).includes('GPano'));
  const { command, program } = await viewer.code();
  // The right side went down, which is clockwise, and the scene to the right, which moves the centre left.
  assert.match(command, /--level \d\S* --centre -\S+,0 .*--crop \d+x\d+\+\d+\+\d+ --remove-movers/);
  await runInShell(command, FOLDER);
  await assertAgree(saved, at('sweep-panorama.png'), PNG_DB);
  rmSync(at('sweep-panorama.png'));
  await runProgram(program, FOLDER);
  await assertAgree(saved, at('sweep-panorama.png'), PNG_DB);

  await page.reload();
  assert.equal(await viewer.finished('sweep.mp4'), facts);
  assert.equal((await viewer.code()).command, command);
  assert.ok(!(await viewer.takeWorkerCalls()).some((call) => call === 'track' || call === 'analyze'));
});

scenario('each panorama in a dropped folder is offered, and saved at a chosen size', {}, async (viewer) => {
  const { page } = viewer;
  await viewer.drop('photos');
  assert.match(await viewer.finished('photos'), /of 5 images/);
  assert.ok((await viewer.marked('used')).every((index) => index < 3));
  await page.getByRole('button', { name: 'Panorama 2' }).click();
  assert.match(await viewer.finished(), /from 2 of 5 images/);
  assert.deepEqual([await viewer.marked('used'), await viewer.marked('pinned')], [[3], [4]]);

  await viewer.button('Save').click();
  await page.getByLabel('Size').selectOption('500');
  const saved = await viewer.download(/^Panorama(?! \d)/, 'browser-');
  assert.equal((await readPicture(saved)).width, 500);
  await runInShell((await viewer.code()).command, FOLDER);
  await assertAgree(saved, at('photos-panorama.jpg'), SCALED_DB);

  await viewer.choose('Image');
  await page.getByRole('img', { name: 'In the panorama' }).waitFor();
  await page
    .getByRole('contentinfo')
    .getByText(/\.png$/)
    .waitFor();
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

scenario('looking around says what it lacks: a curved canvas, or WebGL', { inputs: ['sweep.mp4'] }, async (viewer) => {
  const { page } = viewer;
  await page.evaluate(`{
    const { getContext } = HTMLCanvasElement.prototype;
    HTMLCanvasElement.prototype.getContext = function (kind, options) {
      return kind === 'webgl2' ? null : getContext.call(this, kind, options);
    };
  }`);
  await viewer.finished();
  await page.getByLabel('Projection').selectOption('plane');
  await viewer.finished();
  await viewer.choose('Look around');
  await page.getByText('Its projection is plane').waitFor();
  await viewer.button('Draw it on a sphere').click();
  const facts = await viewer.finished();
  await page.getByText('needs WebGL 2').waitFor();
  await page.getByLabel('Projection').selectOption('cylindrical');
  assert.notEqual(await viewer.finished(), facts);
  await page.getByText('needs WebGL 2').waitFor();
});
