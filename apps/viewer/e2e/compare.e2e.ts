import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { METHODS } from '@rollstitch/pipeline';
import { scenario } from './scenario.ts';

scenario('methods are compared and swapped on the same matches', { inputs: ['sweep.mp4'] }, async (viewer) => {
  const { page } = viewer;
  await viewer.finished();
  await page.getByLabel('Projection').selectOption('cylindrical');
  const byAuto = await viewer.finished();
  await viewer.takeWorkerCalls();
  await viewer.choose('Compare');
  await page.getByText('one global-shutter homography').waitFor();
  await viewer.finished();
  assert.equal(await page.locator('.placeholder').count(), 0);
  const halved = await viewer.look();
  await page.getByRole('slider', { name: 'Wipe' }).press('Home');
  assert.ok(!halved.equals(await viewer.look()));

  await viewer.choose('At a seam');
  const errorOf = async (side: string) => parseFloat(await page.locator(`.caption.${side} dd`).first().innerText());
  const [ours, baseline] = [await errorOf('first'), await errorOf('second')];
  assert.ok(ours < baseline, `${ours} px against ${baseline} px`);
  const [from, to] = (await page.locator('.seam-name').innerText()).match(/\d+/g)!.map(Number);
  const used = await viewer.marked('used');
  assert.ok(used.includes(from) && used.includes(to) && to > from + 1, `${from} and ${to} of ${used}`);

  await viewer.choose('Side by side');
  await viewer.look();
  const viewports = async () => {
    const all = await page.locator('.pane > svg > g').evaluateAll((gs) => gs.map((g) => g.getAttribute('transform')));
    return all.map((transform) => transform!.match(/-?[\d.]+/g)!.map(Number));
  };
  const [fitted] = await viewports();
  await viewer.button('Largest difference').click();
  await viewer.look();
  const [left, right] = await viewports();
  assert.ok(left[2] > 2 * fitted[2]);
  assert.ok(
    left.every((value, i) => Math.abs(value - right[i]) < 0.5),
    `${left} and ${right}`,
  );

  await viewer.choose('Panorama');
  await page.getByLabel('Method').selectOption('rs-apap');
  assert.notEqual(await viewer.finished(), byAuto);
  assert.match((await viewer.code()).command, /--method rs-apap --projection cylindrical$/);
  assert.ok(!(await viewer.takeWorkerCalls()).includes('track'));
});

scenario('one table has every method, and is saved as the report', { inputs: ['old.avi'] }, async (viewer) => {
  const { page } = viewer;
  await page.getByRole('slider', { name: 'Last frame' }).press('Home');
  await page.getByRole('slider', { name: 'Last frame' }).press('ArrowRight');
  await viewer.finished();
  await viewer.choose('Compare');
  await viewer.choose('All methods');
  const row = page.getByRole('row', { name: /^rs-constvel/ });
  const shown = Number(await row.getByRole('cell').first().innerText());
  assert.equal(await page.getByRole('rowheader').count(), METHODS.length);
  const { methods } = JSON.parse(readFileSync(await viewer.download('results.json'), 'utf8'));
  assert.equal(
    methods.find(({ name }: { name: string }) => name === 'rs-constvel').medianErrorPx.toFixed(3),
    shown.toFixed(3),
  );
  assert.match(readFileSync(await viewer.download('report.html'), 'utf8'), /rs-constvel.*data:image\/jpeg/s);
  assert.match((await viewer.code()).command, /^rollstitch compare old.avi -o old-report --to/);
});
