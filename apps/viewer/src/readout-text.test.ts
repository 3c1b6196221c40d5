import { parseReadout } from './readout-text.ts';

test.each([
  ['0.8', 0.8],
  [' 0,8 ', 0.8],
  ['57 %', 0.57],
  ['0', 0],
  ['10MS', 0.6],
  ['17 ms', 1],
  ['', undefined],
  ['Auto', undefined],
  ['1.2', NaN],
  ['18 ms', NaN],
  ['-0.5', NaN],
  ['fast', NaN],
])('reads %j at 60 frames a second as %s', (text, ratio) => expect(parseReadout(text, 1000 / 60)).toBe(ratio));

test('takes no time for images, which have no frame rate', () => expect(parseReadout('10 ms')).toBeNaN());
