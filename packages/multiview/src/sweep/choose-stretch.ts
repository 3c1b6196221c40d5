import { type Frame, type Point, uprightSize } from '@rollstitch/core';
import { curvatureOf, rangeOfSums, reachOf, type Stride, strideOf } from './movement.ts';
import type { Shot } from './shots.ts';

/** The part of a clip that makes the panorama, and how the camera moves in it. */
export interface Stretch {
  readonly shot: Shot;
  readonly camera: 'turns' | 'travels';
  /** See `curvatureOf`. */
  readonly curvature: number;
  /** Whether the rest of its shot was left out, because the camera advances or zooms. */
  readonly shortened: boolean;
}

/** Tracks that curve less are those of a travelling camera, or of a lens so long that a plane serves as well. */
const LEAST_CURVATURE = 0.045;
/** In half diagonals: a camera whose picture moves less than this is not going anywhere. */
const LEAST_TRAVEL = 0.4;
/** The logarithm of the magnification that a turning camera's panorama can hide. */
const MOST_ZOOM = 0.18;

/** A stretch whose picture moves less than this, in half diagonals, shows little more than one frame does. */
const LEAST_SWEEP = 0.2;

/**
 * Of each shot, the part that holds most of the pinned frames, and then shows most. The widest come first, and those
 * that hardly sweep are left out unless they are pinned or all that there is.
 */
export function chooseStretches(shots: readonly Shot[], pin: readonly number[]): (Stretch & { frames: Frame[] })[] {
  const best = shots.map((shot) => {
    const candidates = stretchesOf(shot).map((stretch) => {
      const { x, y } = reachOf(stretch.shot.slice(1).map(strideOf));
      const frames = stretch.shot.map(({ frame }) => frame);
      const pinned = frames.filter(({ index }) => pin.includes(index)).length;
      return { ...stretch, frames, pinned, sweep: Math.hypot(x, y), area: (x + Math.SQRT2) * (y + Math.SQRT2) };
    });
    return candidates.sort((a, b) => b.pinned - a.pinned || b.area - a.area)[0];
  });
  return best
    .sort((a, b) => b.area - a.area)
    .filter(({ pinned, sweep }, i) => i === 0 || pinned > 0 || sweep > LEAST_SWEEP);
}

function stretchesOf(shot: Shot): Stretch[] {
  const strides = shot.map(strideOf);
  const curvature = curvatureOf(shot);
  const reach = reachOf(strides);
  const distance = Math.hypot(reach.x, reach.y);
  const zoom = rangeOfSums(strides.map((stride) => stride.zoom));
  const slides = curvature < LEAST_CURVATURE && distance > LEAST_TRAVEL && zoom < Math.max(MOST_ZOOM, 0.3 * distance);
  if (slides || (zoom > MOST_ZOOM && fliesOver(shot[0].frame, reach, zoom))) {
    return [{ shot, camera: 'travels', curvature, shortened: false }];
  }
  return steadyParts(shot, strides).map((part) => ({
    shot: part,
    camera: 'turns',
    curvature,
    shortened: part.length < shot.length,
  }));
}

/** A camera that flies ahead and looks down at a slant sees the ground grow, and pass through from top to bottom. */
function fliesOver({ orientation }: Frame, reach: Point, zoom: number): boolean {
  const { width: sideways, height: ahead } = uprightSize({ width: reach.x, height: reach.y, orientation });
  return ahead > 1 && ahead > 2 * sideways && ahead > zoom;
}

/** Overlapping parts of a shot, each as long as it can be while the picture's size hardly changes. */
function steadyParts(shot: Shot, strides: readonly Stride[]): Shot[] {
  const parts: Shot[] = [];
  for (let start = 0, end = 0; end < shot.length; start += Math.ceil((end - start) / 8)) {
    let [sum, least, most] = [0, 0, 0];
    for (end = start + 1; end < shot.length; end++) {
      sum += strides[end].zoom;
      [least, most] = [Math.min(least, sum), Math.max(most, sum)];
      if (most - least > MOST_ZOOM && end > start + 1) break;
    }
    parts.push([{ ...shot[start], step: undefined }, ...shot.slice(start + 1, end)]);
  }
  return parts;
}
