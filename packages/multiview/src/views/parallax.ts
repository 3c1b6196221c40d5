import {
  createGrid,
  distance,
  invertMap,
  type Match,
  Matches,
  NOWHERE,
  type Point,
  type PointMap,
  quantile,
  sampleGrid,
} from '@rollstitch/core';
import type { LocalFit } from './smooth-field.ts';
import { halfDiagonal, type Link, linkErrors, type View } from './view.ts';

const ROUNDS = 5;
/** In pixels: where nine in ten matches agree this well, a field would only fit the noise. */
const ALIGNED_PX = 0.8;
/** In half diagonals: a larger error is something that moved, or a mismatch. Each round halves it. */
const FIRST_GATE = 0.12;
/** Cells along the half diagonal of the grid that stores a field. */
const GRID_CELLS = 32;

/**
 * Bends each view a little, so that the links agree where one model for the whole frame cannot make them.
 * In each round both ends of a match aim for the point halfway between them, and every frame fits its field to that.
 */
export function absorbParallax(views: readonly View[], links: readonly Link[], fit: LocalFit): View[] {
  const misaligned = links.filter((link) => quantile(linkErrors(views, link), 0.9) > ALIGNED_PX);
  const bends = views.map((_, i) => misaligned.some(({ from, to }) => from === i || to === i));
  // A field takes a stored pixel to the place at which the unbent view should have seen it.
  let fields = views.map((): PointMap => (point) => point);
  for (let round = 0; round < ROUNDS && misaligned.length > 0; round++) {
    const aims = views.map((): Match[] => []);
    for (const link of links) addAims(views, fields, link, FIRST_GATE / 2 ** round, aims);
    fields = fields.map((field, i) => (bends[i] ? fit(Matches.from(aims[i]), views[i].frame) : field));
  }
  const out = views.map((view, i) => (bends[i] ? bend(view, fields[i]) : view));
  if ((globalThis as { DBG?: boolean }).DBG)
    console.log(
      links
        .map(
          (l) =>
            `${l.from}-${l.to}(${l.matches.length}) ` +
            [views, out]
              .map((v) => [0.5, 0.9].map((q) => quantile(linkErrors(v, l), q).toFixed(1)).join('/'))
              .join('>'),
        )
        .slice(0, 40)
        .join('  '),
    );
  return out;
}

function addAims(
  views: readonly View[],
  fields: readonly PointMap[],
  { from, to, matches }: Link,
  gate: number,
  aims: Match[][],
): void {
  const aim = (self: number, pixel: Point, here: Point, other: number, there: Point): void => {
    const wanted = views[self].toPixel(views[other].toRay(there));
    if (!(distance(here, wanted) < gate * halfDiagonal(views[self].frame))) return;
    aims[self].push({ x1: pixel.x, y1: pixel.y, x2: (here.x + wanted.x) / 2, y2: (here.y + wanted.y) / 2 });
  };
  for (const { x1, y1, x2, y2 } of matches) {
    const [first, second] = [
      { x: x1, y: y1 },
      { x: x2, y: y2 },
    ];
    const [firstBent, secondBent] = [fields[from](first), fields[to](second)];
    aim(from, first, firstBent, to, secondBent);
    aim(to, second, secondBent, from, firstBent);
  }
}

/** The view with a field applied. The field is stored as its inverse, which is the direction that rendering asks. */
function bend({ frame, toRay, toPixel }: View, field: PointMap): View {
  const grid = createGrid(frame, halfDiagonal(frame) / GRID_CELLS, (vertex) => {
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
  return { frame, toRay: (pixel) => toRay(fromStored(pixel)), toPixel: (ray) => toStored(toPixel(ray)) };
}
