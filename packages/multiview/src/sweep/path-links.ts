import { centreOf, clamp, Matches, NOWHERE, type Frame, type Warp } from '@rollstitch/core';
import type { WeightedLink } from '../views/adjust.ts';
import type { Link, View } from '../views/view.ts';
import type { Sweep } from './moments.ts';

/** From the stored pixels of a sweep's moment to those of a global shutter. */
export type ShutterOf = (position: number) => Warp;

/** Points along each side of a link's grid. Three tell a lens's distortion; more cost time. */
const GRID = 3;
/** The share of the overlap that the grid spans. At this, its points are as spread as tracks all over the frame. */
const GRID_SPAN = 0.72;
/** In widths or heights beyond a frame: further out, the shutter's warp means nothing. */
const SHUTTER_REACH = 0.4;

/** The links between a sweep's consecutive moments: points carried along its steps, at `weight`, or else the matches of a bridge. */
export function pathLinks(sweep: Sweep, shutterOf: ShutterOf, weight: number): WeightedLink[] {
  return sweep.flatMap(({ frame, step }, to) => {
    if (!step) return [];
    if (step.matches) return withoutShutter({ from: to - 1, to, matches: step.matches }, shutterOf);
    return { from: to - 1, to, matches: carried(frame, step.warp), weight };
  });
}

/** A link between stored pixels as a global shutter would have seen it. */
export function withoutShutter({ from, to, matches }: Link, shutterOf: ShutterOf): Link {
  const [source, target] = [shutterOf(from).forward, shutterOf(to).forward];
  const moved = Array.from(matches, ({ x1, y1, x2, y2 }) => {
    const [start, end] = [source({ x: x1, y: y1 }), target({ x: x2, y: y2 })];
    return { x1: start.x, y1: start.y, x2: end.x, y2: end.y };
  });
  return { from, to, matches: finite(Matches.from(moved)) };
}

/** The view of a frame's stored pixels, from that of a global shutter. */
export function withShutter({ frame, toRay, toPixel }: View, { forward, inverse, detailPx }: Warp): View {
  return {
    frame,
    detailPx,
    toRay: (pixel) => {
      const moved = forward(pixel);
      return toRay(Number.isNaN(moved.x) ? pixel : moved);
    },
    toPixel: (ray) => {
      const pixel = toPixel(ray);
      const outside = Math.max(Math.abs(pixel.x / frame.width - 0.5), Math.abs(pixel.y / frame.height - 0.5)) - 0.5;
      return outside < SHUTTER_REACH ? inverse(pixel) : NOWHERE;
    },
  };
}

/** A grid over the part of a frame that stays in view, and where a warp takes it. */
function carried(frame: Frame, { forward }: Warp): Matches {
  const centre = centreOf(frame);
  const moved = forward(centre);
  const along = (axis: 'x' | 'y', line: number): number => {
    const shift = clamp(moved[axis] - centre[axis], -centre[axis], centre[axis]);
    return centre[axis] - shift / 2 + GRID_SPAN * (line / (GRID - 1) - 0.5) * (2 * centre[axis] - Math.abs(shift));
  };
  const grid = Array.from({ length: GRID * GRID }, (_, i) => {
    const start = { x: along('x', i % GRID), y: along('y', Math.floor(i / GRID)) };
    const end = forward(start);
    return { x1: start.x, y1: start.y, x2: end.x, y2: end.y };
  });
  return finite(Matches.from(grid));
}

function finite(matches: Matches): Matches {
  return matches.filter(({ x1, x2 }) => Number.isFinite(x1 + x2));
}
