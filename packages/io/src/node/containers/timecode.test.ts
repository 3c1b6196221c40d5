import { laterTimecode } from './timecode.ts';

it.each([
  ['23:59:59:24', 1 / 25, 25, 25, '00:00:00:00'],
  ['01:00:00:12', 1, 25, 50, '01:00:01:24'],
  ['00:00:00:00', 1001, 24000 / 1001, 24000 / 1001, '00:16:40:00'],
  ['00:00:59;59', 1001 / 60000, 60000 / 1001, 60000 / 1001, '00:01:00;04'],
  ['soon', 1, 25, 25, undefined],
])('moves %s on by %d s', (timecode, seconds, from, to, moved) => {
  expect(laterTimecode(timecode, seconds, from, to)).toBe(moved);
});

it('counts drop-frame numbers as a counter does that skips them', () => {
  const [rate, numbers] = [30000 / 1001, []];
  for (let i = 0; i < 21 * 1800; i++) {
    const [minute, second, frame] = [Math.floor(i / 1800), Math.floor(i / 30) % 60, i % 30];
    const two = (value) => String(value).padStart(2, '0');
    if (minute % 10 === 0 || i % 1800 >= 2) numbers.push(`00:${two(minute)}:${two(second)};${two(frame)}`);
  }
  const found = numbers.slice(2000).map((_, i) => laterTimecode(numbers[2000], i / rate, rate, rate));
  expect(found.join()).toBe(numbers.slice(2000).join());
});
