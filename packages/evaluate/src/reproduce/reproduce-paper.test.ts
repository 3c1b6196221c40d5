import { parseHTML } from 'linkedom';
import { lastValueFrom } from 'rxjs';
import { reproductionFiles } from '../report/reproduction-files.ts';
import { judgeClaims } from './claims.ts';
import { reproducePaper } from './reproduce-paper.ts';

let reproduction;
beforeAll(async () => (reproduction = await lastValueFrom(reproducePaper({ configurations: 3 }))), 60_000);

function valueAt(id, method, x) {
  const panel = reproduction.figures.flatMap(({ panels }) => panels).find((each) => each.id === id);
  return panel.series.find(({ name }) => name === method).points.find((point) => point.x === x).y;
}

test('the curves meet what theory fixes', () => {
  expect(valueAt('readout-noise-0', 'GS-disc', 0)).toBeLessThan(1e-6);
  expect(valueAt('rectification-readout', 'Unrectified', 0)).toBeLessThan(1e-6);
  // The mean length of a difference of two Gaussian points is √π times their deviation.
  expect(valueAt('readout-noise-2', 'GS-disc', 0) / (2 * Math.sqrt(Math.PI))).toBeCloseTo(1, 0.7);
  expect(valueAt('readout-noise-0', 'RS-ConstAcc', 1)).toBeLessThan(valueAt('readout-noise-0', 'GS-disc', 1) / 3);
});

test('verdicts follow the measurements', () => {
  const swapped = { 'GS-disc': 'RS-ConstAcc', 'RS-ConstAcc': 'GS-disc' };
  const figures = reproduction.figures.map(({ panels }) => ({
    panels: panels.map((panel) => ({
      ...panel,
      series: panel.series.map((line) => ({ ...line, name: swapped[line.name] ?? line.name })),
    })),
  }));
  expect([1, 2, 4].map((i) => reproduction.claims[i].holds)).toEqual(['yes', 'yes', 'yes']);
  expect([1, 2, 4].map((i) => judgeClaims(figures)[i].holds)).toEqual(['no', 'no', 'no']);
  expect(JSON.stringify(reproduction)).not.toMatch(/NaN|null/);
});

test('the report has every claim and plot, each plot also as a file', async () => {
  const files = await reproductionFiles(reproduction);
  const { document } = parseHTML(files['report.html']);
  expect(document.querySelectorAll('tbody tr')).toHaveLength(reproduction.claims.length);
  expect(document.querySelectorAll('figure > svg')).toHaveLength(24);
  expect(Object.keys(files).filter((name) => name.endsWith('.svg'))).toHaveLength(24);
  expect(files['plots/rotation-noise-1.svg']).toMatch(/^<svg .*xmlns=.*RS-ConstAcc/s);
});
