import { EMPTY, lastValueFrom, range, Subject, take, toArray } from 'rxjs';
import { createCollectingStage, createStage } from './stage.ts';

const collect = (output) => lastValueFrom(output.pipe(toArray()));

test('a slow stage gets every value of a fast source, in order', async () => {
  const doubled = createStage(async function* (input) {
    for await (const value of input) yield await Promise.resolve(2 * value);
  });
  expect(await collect(range(0, 500).pipe(doubled))).toEqual(Array.from({ length: 500 }, (_, i) => 2 * i));
});

test('unsubscribing aborts the signal, leaves the source and runs the clean-up of a waiting stage', async () => {
  const source = new Subject();
  let cleanUp;
  const cleaned = new Promise((resolve) => (cleanUp = resolve));
  const stage = createStage(async function* (input, signal) {
    try {
      yield* input;
    } finally {
      cleanUp(signal.aborted);
    }
  });
  source.pipe(stage).subscribe().unsubscribe();
  expect(await cleaned).toBe(true);
  expect(source.observed).toBe(false);
});

test('a stage does no more work than its subscriber takes', async () => {
  let made = 0;
  const stage = createStage(async function* (input) {
    for await (const value of input) yield (made = value + 1);
  });
  await collect(range(0, 100).pipe(stage, take(3)));
  expect(made).toBe(3);
});

test('a collecting stage gives one result, none for no input, and passes on what it throws', async () => {
  const count = createCollectingStage((values) => values.length);
  expect(await collect(range(0, 4).pipe(count))).toEqual([4]);
  expect(await collect(EMPTY.pipe(count))).toEqual([]);
  const failing = createCollectingStage(() => Promise.reject(new Error('no')));
  await expect(collect(range(0, 4).pipe(failing))).rejects.toThrow('no');
});
