import { RollstitchError } from '@rollstitch/core';
import fc from 'fast-check';
import { formatFrames } from './format.ts';
import {
  parseAngle,
  parseCrop,
  parseDirection,
  parseFrames,
  parseInteger,
  parseReadout,
  parseShare,
  parseTime,
  parseZoom,
} from './values.ts';

const PARSERS = {
  parseAngle,
  parseCrop,
  parseDirection,
  parseFrames,
  parseReadout,
  parseShare,
  parseTime,
  parseZoom,
  parseInteger: parseInteger(1, 9),
};

test.each([
  ['parseShare', ['0.8', '0,8', '.8', ',8', '80%', '80 %', ' 0.80 '], 0.8],
  ['parseShare', ['57%'], 0.57],
  ['parseReadout', ['auto', 'AUTO'], 'auto'],
  ['parseReadout', ['1', '100%', '1,0'], { ratio: 1 }],
  ['parseReadout', ['0'], { ratio: 0 }],
  ['parseReadout', ['16ms', '16 ms', '16MS', '16,0 msec', '0.016s'], { milliseconds: 16 }],
  ['parseTime', ['65', '65s', '1:05', '1:5', '01:05', '0:01:05', '1m5s', '1 min 5 s', '65000ms'], 65],
  ['parseTime', ['1:02:03.5', '1:02:03,5', '62:03.5', '1h2m3.5s'], 3723.5],
  ['parseTime', ['2m', '2 min'], 120],
  ['parseZoom', ['1.2', '1,2', '1.2x', '1.2×', '120%', '20%'], 1.2],
  ['parseAngle', ['-2.5', '-2,5', '-2.5°', '−2.5 deg'], -2.5],
  ['parseDirection', ['30,-5', '+30°, -5°'], { yaw: 30, pitch: -5 }],
  ['parseDirection', ['-30'], { yaw: -30, pitch: 0 }],
  ['parseCrop', ['30x8+12+0', '30×8+12+0'], { x: 12, y: 0, width: 30, height: 8 }],
  ['parseCrop', ['Clean'], 'clean'],
  ['parseInteger', ['7', '007'], 7],
  ['parseFrames', ['7', '7-7'], [{ first: 7, last: 7 }]],
  ['parseFrames', ['100-'], [{ first: 100, last: Infinity }]],
])('%s reads %j', (name, texts, value) => {
  for (const text of texts) expect(PARSERS[name](text, '--flag')).toEqual(value);
});

test.each([
  ['parseShare', ['', '1.1', '101%', '-0.5', '0.5.1', '1e-1', 'NaN', '1constructor']],
  ['parseReadout', ['fast', '16', '120%', '-1ms', 'ms', '16px']],
  ['parseTime', ['', '-1', '1:75', '1:75:00', '1:', ':5', '1:2:3:4', 'soon']],
  ['parseZoom', ['0.9', '3', '250%']],
  ['parseAngle', ['', '-', '181', '3px', '--3']],
  ['parseDirection', ['', '1,', '1,2,3', '0,91', 'left']],
  ['parseCrop', ['', '30', '0x8', '30x8+1', '30x8-1-1', '1,2,3,4']],
  ['parseInteger', ['', '0', '10', '1.5', '0x2']],
  ['parseFrames', ['', '1,,2', '5-3', '-1', '1 2', '1.5', 'a']],
])('%s refuses %j, naming the flag and the value', (name, texts) => {
  for (const text of texts) expect(() => PARSERS[name](text, '--flag')).toThrow(`for --flag, but got "${text}"`);
});

test('any text gives a value without NaN, or a typed error', () => {
  const pieces = fc.constantFrom('0', '1', '59', '.', ',', ':', '-', ' ', '%', 'm', 's', 'h', 'x');
  fc.assert(
    fc.property(
      fc.constantFrom(...Object.values(PARSERS)),
      fc.string({ unit: pieces, maxLength: 5 }),
      (parse, text) => {
        let value;
        try {
          value = parse(text, '--flag');
        } catch (error) {
          return error instanceof RollstitchError && error.code === 'invalid-option';
        }
        return !JSON.stringify(value, (_, part) => (Number.isNaN(part) ? 'NaN' : part)).includes('NaN');
      },
    ),
    { numRuns: 2000 },
  );
});

test('frames that analyze prints can be given to --exclude', () => {
  expect(formatFrames([3, 10, 11, 12, 20, 21])).toBe('3,10-12,20-21');
  fc.assert(
    fc.property(fc.uniqueArray(fc.nat(30), { minLength: 1 }), (indices) => {
      indices.sort((a, b) => a - b);
      const ranges = parseFrames(formatFrames(indices), '--exclude');
      const listed = ranges.flatMap(({ first, last }) => Array.from({ length: last - first + 1 }, (_, i) => first + i));
      expect(listed).toEqual(indices);
    }),
  );
});
