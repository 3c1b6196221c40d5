import { distance, Matches, mean } from '@rollstitch/core';
import { from, lastValueFrom, toArray } from 'rxjs';
import { fitTrajectory } from './fit-trajectory.ts';

export const TRACKS = { count: 200, noisePx: 0.05 };

export const collect = (output) => lastValueFrom(output.pipe(toArray()));

export const correct = (pairs, options) => collect(from(pairs).pipe(fitTrajectory(options)));

export const PROBES = Array.from({ length: 35 }, (_, i) => ({ x: 20 + 100 * (i % 7), y: 20 + 80 * Math.floor(i / 7) }));

/** The mean distance of the static scene from its true place in frame `index` of the clip. */
export function errorOf(clip, { warp, frame }, index = frame.index) {
  const probes = PROBES.filter((point) => !clip.moves(index, point));
  return mean(probes.map((point) => distance(warp.forward(point), clip.rectified(index, point))));
}

export const meanError = (clip, corrections) => mean(corrections.map((correction) => errorOf(clip, correction)));

/** The pairs of a video that shows the frames `shown` of a clip, one every frame period. */
export function pairsShowing(clip, shown) {
  const frames = shown.map((source, index) => ({ ...clip.frames[source], index, time: index / 30 }));
  const still = Matches.from(PROBES.map(({ x, y }) => ({ x1: x, y1: y, x2: x, y2: y })));
  return shown.slice(1).map((source, i) => ({
    from: frames[i],
    to: frames[i + 1],
    matches: source === shown[i] ? still : clip.matches(shown[i], source, TRACKS),
  }));
}
