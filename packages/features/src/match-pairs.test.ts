import { Matches } from '@rollstitch/core';
import { from, lastValueFrom, map, toArray } from 'rxjs';
import { matchPairs } from './match-pairs.ts';
import { film } from './scene.fixture.ts';

const run = (frameCount, options = {}) =>
  lastValueFrom(
    from(film(Array(frameCount).fill(() => 0))).pipe(
      matchPairs(async () => new Matches(), options),
      map((pair) => `${pair.from.index}${pair.to.index}`),
      toArray(),
    ),
  );

test('pairs each frame with the one before, or with all before it', async () => {
  expect(await run(4)).toEqual(['01', '12', '23']);
  let last;
  const onProgress = (progress) => (last = progress);
  expect(await run(4, { pairs: 'all', onProgress })).toEqual(['01', '02', '12', '03', '13', '23']);
  expect(last).toEqual({ step: 'matching', done: 6, total: 6 });
});

test('refuses one frame, too many for all pairs, and an unknown choice', async () => {
  await expect(run(1)).rejects.toMatchObject({ code: 'too-few-frames' });
  await expect(run(501, { pairs: 'all' })).rejects.toMatchObject({ code: 'limit-exceeded' });
  expect(() => run(2, { pairs: 'some' })).toThrow(/consecutive, all/);
});
