import { halfSide } from '@rollstitch/camera';
import {
  clamp,
  createGrid,
  distance,
  IDENTITY_WARP,
  Matches,
  median,
  NOWHERE,
  quantile,
  sampleGrid,
} from '@rollstitch/core';
import type { Match, Point, PointMap } from '@rollstitch/core';
import { invertMap } from '@rollstitch/core/internal';
import type { LocalFit } from './smooth-field.ts';
import { type Link, linkErrors, type View } from './view.ts';

/** How {@link absorbParallax} goes about it. */
export interface Relaxation {
  readonly fit: LocalFit;
  readonly rounds: number;
  /** In half sides: a larger error is something that moved, or a mismatch. It shrinks from round to round. */
  readonly firstGate: number;
  /** The share of a round's change that the next repeats. Frames that overlap much settle slowly without it. */
  readonly momentum: number;
}

/** In pixels: where four in five matches agree this well, a field would only fit the noise. */
const ALIGNED_PX = 0.8;
/** In half sides: the least and the most that a gate can be. */
const [LEAST_GATE, MOST_GATE] = [0.006, 0.14];
/** Cells along the half side of the grid that stores a field. */
const GRID_CELLS = 32;

/**
 * Bends each view a little, so that the links agree where one model for the whole frame cannot make them.
 * In each round both ends of a match aim for the point halfway between them, and every frame fits its field to that.
 */
export function absorbParallax(views: readonly View[], links: readonly Link[], relaxation: Relaxation): View[] {
  const { fit, rounds, firstGate, momentum } = relaxation;
  const misaligned = links.filter((link) => quantile(linkErrors(views, link), 0.8) > ALIGNED_PX);
  if (misaligned.length === 0) return [...views];
  const bends = views.map((_, i) => misaligned.some(({ from, to }) => from === i || to === i));
  const ends = links.map(({ from, to, matches }) => [endOf(from, matches), endOf(to, matches.reversed())]);
  // A field takes a stored pixel to the place at which the unbent view should have seen it.
  let fields = views.map(() => IDENTITY_WARP.forward);
  for (let round = 0; round < rounds; round++) {
    for (const end of ends.flat()) [end.before, end.bent] = [end.bent, end.pixels.map(fields[end.index])];
    const gate = Math.max(firstGate / 2 ** round, LEAST_GATE);
    const aims = views.map((): Match[] => []);
    for (const [self, other] of ends.flatMap((pair) => [pair, pair.toReversed()])) {
      if (bends[self.index])
        aims[self.index].push(...aimsOf(views, self, other, gate, round + 1 < rounds ? momentum : 0));
    }
    fields = fields.map((field, i) => (bends[i] ? fit(Matches.from(aims[i]), views[i].frame) : field));
  }
  return views.map((view, i) => (bends[i] ? bend(view, fields[i]) : view));
}

/** The points of a link in one of its two views: as stored, and as the last two rounds bent them. */
interface End {
  readonly index: number;
  readonly pixels: readonly Point[];
  bent: readonly Point[];
  before: readonly Point[];
}

function endOf(index: number, matches: Matches): End {
  const pixels = Array.from(matches, ({ x1, y1 }) => ({ x: x1, y: y1 }));
  return { index, pixels, bent: pixels, before: pixels };
}

/** Where one end's points should go. `gate` rises if it would shut out the link's usual match. */
function aimsOf(views: readonly View[], self: End, other: End, gate: number, momentum: number): Match[] {
  const { frame, toPixel } = views[self.index];
  const wanted = other.bent.map((point) => toPixel(views[other.index].toRay(point)));
  const errors = wanted.map((point, i) => distance(point, self.bent[i]) / halfSide(frame));
  const limit = clamp(3 * median(errors.filter(Number.isFinite)), gate, MOST_GATE);
  const aims = self.pixels.map(({ x, y }, i) => {
    const [here, before, there] = [self.bent[i], self.before[i], wanted[i]];
    const x2 = (here.x + there.x) / 2 + momentum * (here.x - before.x);
    const y2 = (here.y + there.y) / 2 + momentum * (here.y - before.y);
    return { x1: x, y1: y, x2, y2 };
  });
  return aims.filter((_, i) => errors[i] < limit);
}

/** The view with a field applied. The field is stored as its inverse, which is the direction that rendering asks. */
function bend(view: View, field: PointMap): View {
  const { frame, toRay, toPixel } = view;
  const grid = createGrid(frame, halfSide(frame) / GRID_CELLS, (vertex) => {
    let { x, y } = vertex;
    for (let step = 0; step < 4; step++) {
      const bent = field({ x, y });
      if (Number.isNaN(bent.x)) break;
      [x, y] = [x + vertex.x - bent.x, y + vertex.y - bent.y];
    }
    return { x: x - vertex.x, y: y - vertex.y };
  });
  const toStored: PointMap = (point) => {
    if (Number.isNaN(point.x)) return NOWHERE;
    const shift = sampleGrid(grid, point);
    return { x: point.x + shift.x, y: point.y + shift.y };
  };
  const fromStored = invertMap(toStored);
  return { ...view, toRay: (pixel) => toRay(fromStored(pixel)), toPixel: (ray) => toStored(toPixel(ray)) };
}
