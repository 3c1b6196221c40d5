import { simulateClip } from '@rollstitch/simulator';
import { from, lastValueFrom, map, toArray } from 'rxjs';
import { findMethod, METHODS } from './methods.ts';
import { rectifyClip } from './rectify-clip.ts';

test('each method is found by its own name, in any letter case', () => {
  for (const method of METHODS) expect(findMethod(method.name.toUpperCase())).toBe(method);
  expect(findMethod().name).toBe('auto');
  expect(() => findMethod('gsdisc')).toThrow('Did you mean gs-disc?');
});

test('a method that cannot rectify names those that can', () => {
  expect(() => rectifyClip({ method: 'apap' })).toThrow(
    /apap cannot rectify.* auto, rs-apap, rs, rs-constvel, diffsfm/,
  );
});

test("rectifyClip runs a user's own method with the options given", async () => {
  const { frames } = simulateClip({ width: 160, height: 90, frameCount: 3 });
  const warp = { forward: (point) => point, inverse: (point) => point };
  const correct = ({ readoutRatio }) =>
    map(({ to }) => ({ frame: to, warp, neighbours: [], readout: { ratio: readoutRatio }, weak: false }));
  const method = { ...findMethod('gs-disc'), name: 'mine', correct };

  const rectified = await lastValueFrom(from(frames).pipe(rectifyClip({ method, readoutRatio: 0.3 }), toArray()));
  expect(rectified.map(({ index, correction }) => [index, correction.readout.ratio])).toEqual([
    [1, 0.3],
    [2, 0.3],
  ]);
});
