import { centreOf, distance, mean, outlineOf } from '@rollstitch/core';
import { contains } from '@rollstitch/core/internal';
import { simulateClip } from '@rollstitch/simulator';
import { from } from 'rxjs';
import { stabilize } from './stabilize.ts';
import { collect, correct, PROBES, TRACKS } from './trajectory.fixture.ts';

async function steadied(clip, options) {
  const corrections = await correct(clip.pairs(TRACKS), { readoutRatio: clip.readout.ratio });
  return collect(from(corrections).pipe(stabilize(options)));
}

/** The mean acceleration of true scene points in the output, in pixels per frame squared. */
function jitter(clip, corrections) {
  const accelerations = corrections.slice(2).flatMap((_, i) =>
    PROBES.map((point) => {
      const [a, b, c] = [i, i + 1, i + 2].map((k) => corrections[k].warp.forward(clip.transfer(i + 1, k, point)));
      return Math.hypot(a.x - 2 * b.x + c.x, a.y - 2 * b.y + c.y);
    }),
  );
  return mean(accelerations);
}

function zoomOf({ frame, warp }) {
  const { x, y } = centreOf(frame);
  return distance(warp.forward({ x: x - 50, y }), warp.forward({ x: x + 50, y })) / 100;
}

const clip = simulateClip({ frameCount: 40 });

test('shake is removed, and more so with more strength', async () => {
  const [none, some, most] = await Promise.all([0, 0.3, 1].map((strength) => steadied(clip, { strength })));
  expect(jitter(clip, some)).toBeLessThan(jitter(clip, none) / 5);
  expect(jitter(clip, most)).toBeLessThan(jitter(clip, none) / 30);
});

test('the zoom stays within its bound, and hides the edges', async () => {
  for (const correction of await steadied(clip, { strength: 1, maxZoom: 1.03 })) {
    expect(zoomOf(correction)).toBeLessThan(1.035);
    // The rolling shutter's own border, a few pixels here, is left for neighbours to fill.
    const roomy = { width: 640 + 12, height: 360 + 12 };
    const sources = outlineOf(correction.frame, 2).map(correction.warp.inverse);
    expect(sources.every(({ x, y }) => contains(roomy, { x: x + 6, y: y + 6 }))).toBe(true);
  }
});

test('a steady pan is left alone', async () => {
  const pan = simulateClip({ motion: 'sweep', shake: 0, turnDegrees: 20, frameCount: 20 });
  for (const { frame, warp } of await steadied(pan)) {
    for (const p of PROBES) expect(distance(warp.forward(p), pan.rectified(frame.index, p))).toBeLessThan(0.3);
  }
});

test('impossible options are refused', () => {
  expect(() => stabilize({ strength: 2 })).toThrow('strength');
  expect(() => stabilize({ maxZoom: 0.5 })).toThrow('maxZoom');
});
