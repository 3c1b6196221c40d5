import { findName } from './names.ts';

const NAMES = ['auto', 'rs-apap', 'rs', 'apap', 'plane', 'cylindrical', 'spherical'];

test('finds a name in any letter case', () => {
  expect(findName('method', ' RS-Apap ', NAMES)).toBe('rs-apap');
});

test.each([
  ['rsapap', 'rs-apap'],
  ['RS_APAP', 'rs-apap'],
  ['atuo', 'auto'],
  ['planar', 'plane'],
  ['cylinder', 'cylindrical'],
  ['sphere', 'spherical'],
])('%s suggests %s', (typed, meant) => {
  expect(() => findName('method', typed, NAMES)).toThrow(`for method, but got "${typed}". Did you mean ${meant}?`);
});

test.each(['', 'x', 'homography'])('%j lists the names and suggests none', (typed) => {
  expect(() => findName('method', typed, NAMES)).toThrow(/^Expected one of auto, rs-apap, .*"\.$/);
});
