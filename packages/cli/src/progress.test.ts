import { formatDuration } from './format.ts';
import { ProgressLine } from './progress.ts';

const report = (line, step, done, now) => line.update({ step, done, total: 100 }, now);

test('gives the time left once the pace is known', () => {
  const line = new ProgressLine();
  expect(report(line, 'tracking', 5, 7000)).toBe('█░░░░░░░░░░░░░░░░░░░ tracking 5%');
  expect(report(line, 'tracking', 6, 7050)).toBeUndefined();
  expect(report(line, 'tracking', 25, 9000)).toBe('█████░░░░░░░░░░░░░░░ tracking 25%, 8 s left');
});

test('shows steps that run side by side, timed by the one behind', () => {
  const line = new ProgressLine();
  report(line, 'tracking', 0, 0);
  report(line, 'writing', 0, 0);
  report(line, 'tracking', 60, 1900);
  expect(report(line, 'writing', 10, 2000)).toMatch(/░ tracking 60%, writing 10%, 18 s left$/);
  report(line, 'tracking', 100, 2500);
  expect(report(line, 'writing', 50, 3000)).toMatch(/░ writing 50%, 3 s left$/);
});

test('drops a step that never said it was done, and survives an unknown total', () => {
  const line = new ProgressLine();
  report(line, 'aligning', 40, 0);
  expect(line.update({ step: 'blending', done: 0, total: 0 }, 5000)).toMatch(/░ blending 0%$/);
});

test('durations carry over to the next unit', () => {
  expect([4.24, 42.4, 59.7, 185, 3720].map(formatDuration)).toEqual([
    '4.2 s',
    '42 s',
    '1 min 0 s',
    '3 min 5 s',
    '1 h 2 min',
  ]);
});
