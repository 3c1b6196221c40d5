import { invalidOption } from '@rollstitch/core';
import fc from 'fast-check';
import { RECTIFY } from './commands/rectify.ts';
import { nameFlags, printable } from './messages.ts';

test('control characters are escaped and ordinary names are not', () => {
  expect(printable('a\u001b[2J\n\u009b\u202eb')).toBe('a\\u001b[2J\\u000a\\u009b\\u202eb');
  expect(printable('Ünï 写真 [a] $x 🙂')).toBe('Ünï 写真 [a] $x 🙂');
});

test('printable JSON parses to the same names', () => {
  const unit = fc.constantFrom('\u001b', '\u007f', '\u0085', '\u2028', '\u202e', '\\', '"', 'u', 'é');
  fc.assert(fc.property(fc.string({ unit }), (name) => JSON.parse(printable(JSON.stringify(name))) === name));
});

test.each([
  [invalidOption('readoutRatio', 'a ratio', 2).message, 'Expected a ratio for --readout, but got 2.'],
  [invalidOption('maxCropZoom', 'less', 9).message, 'Expected less for --max-zoom, but got 9.'],
  ['force.mp4 exists. Pass `force` to replace it.', 'force.mp4 exists. Pass --force to replace it.'],
  ['Cannot read `seed`.mp4 or a/`to`: use `force`.', 'Cannot read `seed`.mp4 or a/`to`: use --force.'],
  ['Give `readoutDirection` or `maxPixels`.', 'Give --readout-direction or `maxPixels`.'],
])('%s', (message, expected) => {
  expect(nameFlags(message, RECTIFY.options)).toBe(expected);
});
