import type { Frame, Lens, Point } from '@rollstitch/core';
import type { Sweep } from './moments.ts';
import { curvatureOf, rangeOfSums, reachOf, type Stride } from './movement.ts';

/** The part of a clip that makes a panorama, and how the camera moves in it. */
export interface Stretch {
  readonly sweep: Sweep;
  readonly frames: readonly Frame[];
  readonly camera: 'turns' | 'travels';
  /** Whether the rest of its sweep was left out, because the camera advances, or zooms on the spot. */
  readonly shortened: boolean;
}

/** Paths that curve less are those of a travelling camera, or of a lens so long that a plane serves as well. */
const LEAST_CURVATURE = 0.034;
/** A path prefers turning to travel, so even a slide's keeps about this share of the curvature of the path's lens. */
const KEPT_CURVATURE = 0.1;
/** In half sides: a camera whose picture moves less than this is not going anywhere. */
const LEAST_TRAVEL = 0.45;
/** In half sides: a stretch whose picture moves less than this shows little more than one frame does. */
const LEAST_SWEEP = 0.23;
/** In half sides: the side of a square as large as a usual frame. */
const FRAME_SIDE = 1.6;
/** In half sides: how far the ground passes under a camera that flies over it, at least, and for each unit of growth. */
const LEAST_FLIGHT = 1.15;
/** Logarithms of magnifications: what a turning camera's panorama can hide, and a slide may have for each half side. */
const [MOST_GROWTH, GROWTH_OF_A_SLIDE] = [0.18, 0.26];

/**
 * Of each sweep, the part that holds most of the pinned frames, and then shows most. The widest come first, and those
 * that hardly move are left out unless they are pinned or all that there is.
 */
export function chooseStretches(sweeps: readonly Sweep[], lens: Lens, pin: readonly number[]): Stretch[] {
  const pinned = new Set(pin);
  const best = sweeps.map((sweep) => {
    const candidates = stretchesOf(sweep, lens).map((stretch) => {
      const { x, y } = reachOf(stridesOf(stretch.sweep));
      const pins = stretch.frames.filter(({ index }) => pinned.has(index)).length;
      return { stretch, pins, distance: Math.hypot(x, y), area: (x + FRAME_SIDE) * (y + FRAME_SIDE) };
    });
    return candidates.sort((a, b) => b.pins - a.pins || b.area - a.area)[0];
  });
  return best
    .sort((a, b) => b.area - a.area)
    .filter(({ pins, distance }, i) => i === 0 || pins > 0 || distance > LEAST_SWEEP)
    .map(({ stretch }) => stretch);
}

/** One for each moment but the first. */
export function stridesOf(sweep: Sweep): Stride[] {
  return sweep.slice(1).flatMap(({ step }) => step ?? []);
}

function stretchesOf(whole: Sweep, { focal, distortion: [d1 = 0] }: Lens): Stretch[] {
  const stretchOf = (sweep: Sweep, camera: Stretch['camera']): Stretch => ({
    sweep,
    frames: sweep.map(({ frame }) => frame),
    camera,
    shortened: sweep.length < whole.length,
  });
  const strides = stridesOf(whole);
  const reach = reachOf(strides);
  const distance = Math.hypot(reach.x, reach.y);
  const growth = rangeOfSums(strides.map((stride) => stride.growth));
  const goesFar = distance > LEAST_TRAVEL;
  const isFlat = curvatureOf(strides) < LEAST_CURVATURE + KEPT_CURVATURE * Math.max(focal ** -2 + 2 * d1, 0);
  const slides = isFlat && goesFar && growth < Math.max(MOST_GROWTH, GROWTH_OF_A_SLIDE * distance);
  if (slides || (growth > MOST_GROWTH && fliesOver(reach, growth))) return [stretchOf(whole, 'travels')];
  // A zoom makes no parallax, so it does no harm to a sweep. On the spot it would only blow up the widest frame.
  const zoomOf = (i: number): number => (goesFar ? Math.log(whole[i + 1].zoom / whole[i].zoom) : 0);
  const advances = strides.map((stride, i) => stride.growth - zoomOf(i));
  return steadyParts(whole, advances).map((part) => stretchOf(part, 'turns'));
}

/** A camera that flies ahead and looks down at a slant sees the ground grow, and pass through from top to bottom. */
function fliesOver({ x: sideways, y: ahead }: Point, growth: number): boolean {
  return ahead > LEAST_FLIGHT * Math.max(1, growth) && ahead > 2 * sideways;
}

/** Overlapping parts of a sweep, each as long as it can be while the picture grows little. */
function steadyParts(sweep: Sweep, growths: readonly number[]): Sweep[] {
  const parts: Sweep[] = [];
  for (let start = 0, end = 0; end < sweep.length; start += Math.ceil((end - start) / 8)) {
    let [sum, least, most] = [0, 0, 0];
    for (end = start + 1; end < sweep.length; end++) {
      sum += growths[end - 1];
      [least, most] = [Math.min(least, sum), Math.max(most, sum)];
      if (most - least > MOST_GROWTH && end > start + 1) break;
    }
    parts.push([{ ...sweep[start], step: undefined }, ...sweep.slice(start + 1, end)]);
  }
  return parts;
}
