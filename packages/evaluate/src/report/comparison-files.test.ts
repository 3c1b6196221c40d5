import { parseHTML } from 'linkedom';
import { CLIP, compare, contender, trueFit } from '../compare/contenders.fixture.ts';
import { comparisonTable } from './comparison-columns.ts';
import { comparisonFiles } from './comparison-files.ts';

const NAME = '=<img src=x onerror="alert(1)">, \'&';
let comparison, files;

beforeAll(async () => {
  const frames = CLIP.frames.map((frame) => ({ ...frame, footage: { ...frame.footage, name: `clips/${NAME}` } }));
  const methods = [
    contender('close', (pair) => trueFit(pair, 0.25)),
    contender(NAME, () => ({ ok: false, reason: NAME })),
  ];
  comparison = await compare({ methods, truth: CLIP.truth }, frames);
  files = await comparisonFiles(comparison, async () => Uint8Array.of(1, 2, 3));
});

test('the page holds its figures, plots and pictures, and names stay text', () => {
  const { document } = parseHTML(files['report.html']);
  const texts = (selector) => [...document.querySelectorAll(selector)].map(({ textContent }) => textContent);
  expect(texts('h1')).toEqual([`2 methods on ${NAME}`]);
  expect(texts('tbody th')).toEqual(['close', NAME, '(unrectified)']);
  expect(texts('.best').slice(0, 2)).toEqual(['0.250', '0.250']);
  expect(texts('.failed')).toEqual(Array(6).fill(`Failed: ${NAME}`));
  expect(document.querySelectorAll('svg g.series-0 path')).toHaveLength(2);
  const sources = [...document.querySelectorAll('[src], [href], script')].map((element) => element.getAttribute('src'));
  expect(sources).toEqual(Array(6).fill('data:image/jpeg;base64,AQID'));
});

test('JSON and CSV keep every pair, failed or not', () => {
  const { methods } = JSON.parse(files['results.json']);
  expect(methods[1].pairs[0]).toEqual({ from: 0, to: 1, errorPx: null, failure: NAME });
  const lines = files['pairs.csv'].trim().split('\n');
  const quoted = `"'${NAME.replaceAll('"', '""')}"`;
  expect([lines.length, lines[1], lines[7]]).toEqual([
    13,
    'close,0,1,200,50,0.25,,',
    `${quoted},0,1,200,50,,,${quoted}`,
  ]);
  expect(files['summary.csv']).toMatch(/^method,medianErrorPx,.*\nclose,0.25,0.25,/);
});

test('the table lines up, and tells of failures', () => {
  const lines = comparisonTable(comparison);
  expect(new Set(lines.slice(0, 4).map(({ length }) => length)).size).toBe(1);
  expect(lines[2]).toMatch(/∞ +∞ +–/);
  expect(lines[4]).toBe(`${NAME} first failed on frames 0 and 1: ${NAME}`);
});
