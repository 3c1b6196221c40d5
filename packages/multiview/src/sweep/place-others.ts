import { composeWarps, type Layout, type Placement, type Warp } from '@rollstitch/core';
import { separation, type View, warpBetween } from '../views/view.ts';
import type { Alignment } from './alignment.ts';
import { fadingFrames } from './fades.ts';
import type { Shot } from './shots.ts';

/** The shot's drawable frames that are not among the `drawn`, each placed by way of the nearest that is. */
export function placeOthers(
  shot: Shot,
  { viewOf }: Alignment,
  drawn: readonly View[],
  { placements }: Layout,
  exclude: readonly number[] = [],
): Placement[] {
  const skipped = new Set([...exclude, ...fadingFrames(shot), ...drawn.map(({ frame }) => frame.index)]);
  const warpOf = (view: View): Warp => {
    const distances = drawn.map((keyframe) => separation(view, keyframe));
    const nearest = distances.indexOf(Math.min(...distances));
    return composeWarps(warpBetween(view, drawn[nearest]), placements[nearest].warp);
  };
  return shot.flatMap(({ frame }, position) => {
    if (skipped.has(frame.index)) return [];
    let made: Warp | undefined;
    const warp = (): Warp => (made ??= warpOf(viewOf(position)));
    return { frame, warp: { forward: (pixel) => warp().forward(pixel), inverse: (point) => warp().inverse(point) } };
  });
}
