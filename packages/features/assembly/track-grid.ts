import { trackBack, trackForward } from './lucas-kanade';
import { Probe } from './probe';
import { levelOf } from './pyramid';

const MIN_CORRELATION: f32 = 0.75;
/** How far the way back may end from the corner, in pixels of the finest level tracked. */
const MAX_ROUND_TRIP_PX: f32 = 0.5;
/** A track that correlates this well, this near to where it was expected, gets no second try. */
const SURE_CORRELATION: f32 = 0.9;
const SURE_WITHIN_PX: f32 = 1.5;
/** The level of the second try, which reaches about 20 pixels from the dominant motion. */
const DEEP_LEVEL = 2;
/** A fainter corner gets no second try: it would as soon find the sensor's pattern or the codec's blocks. */
const FAINT_STRENGTH: f32 = 0.6;
/** Nearer the edge than this, a corner may be lost only for want of pixels. */
const BORDER_PX: f32 = 2;
/** Witnesses lie within this many cells. */
const WITNESS_CELLS = 2;
const MIN_WITNESSES = 2;
/** Two flows agree within this distance plus this share of what they move beyond the dominant motion. */
const AGREEMENT_PX: f32 = 1;
const AGREEMENT_SHARE: f32 = 0.2;
/** A window that its neighbours show to be strained by more than this is tracked again in that shape. */
const MIN_STRAIN: f32 = 0.04;
/** The most offsets that a corner is tried from. */
const MAX_TRIES = 8;

/** A cell of the grid: its corner aimed along the dominant motion, and what became of it. Offsets are from that aim. */
@unmanaged
class Cell extends Probe {
  /** 0 where there is no corner. */
  strength: f32;
  /** 0 until the corner is found, at the offset (dx, dy). */
  correlation: f32;
  dx: f32;
  dy: f32;
  /** Whether the track is to be kept: 0 or 1. */
  kept: f32;
  /** The offset at which a scout found it, or 0. */
  scoutX: f32;
  scoutY: f32;
  /** How many offsets were tried. They follow in memory, from `TRIED`. */
  tries: i32;
}

const CELL_BYTES = 128;
const TRIED = 64;

const probe = changetype<Probe>(memory.data(offsetof<Probe>(), 16));
let from: usize, to: usize, cells: usize;
let columns: i32, rows: i32, coarsest: i32, finest: i32;

/** Tracks a probe from `start` down to level `end`, and back. Returns its correlation, or 0 if it is not above `toBeat`. */
export function followProbe(source: usize, target: usize, one: Probe, start: i32, end: i32, toBeat: f32): f32 {
  const correlation = trackForward(source, target, one, start, end);
  if (!(correlation >= MIN_CORRELATION && correlation > toBeat)) return 0;
  return trackBack(source, target, one, end) > MAX_ROUND_TRIP_PX ? 0 : correlation;
}

/**
 * Tracks every corner of a grid from the dominant motion, retries the lost ones from their neighbours' flow, and
 * keeps those that move with the picture or with a few neighbours, as near things and moving objects do.
 */
// prettier-ignore
export function trackCells(
  source: usize, target: usize, grid: usize, across: i32, down: i32, coarsestLevel: i32, finestLevel: i32,
): void {
  from = source; to = target; cells = grid; columns = across; rows = down; coarsest = coarsestLevel; finest = finestLevel;
  const count = columns * rows;
  for (let i = 0; i < count; i++) tryFirst(i);
  for (let i = 0; i < count; i++) retry(i);
  for (let i = count - 1; i >= 0; i--) retry(i);
  for (let i = 0; i < count; i++) cellAt(i).kept = <f32>isVouchedFor(i);
  for (let i = 0; i < count; i++) if (cellAt(i).kept) reshape(i);
}

function cellAt(index: i32): Cell {
  return changetype<Cell>(cells + index * CELL_BYTES);
}

function tryFirst(index: i32): void {
  const cell = cellAt(index);
  if (!cell.strength) return;
  tryOffset(cell, 0, 0);
  // A corner that leaves the view would be given the next window of a facade, and pass that on to its neighbours.
  if (isSure(cell) || !isInView(cell.toX, cell.toY, BORDER_PX)) return;
  tryOffset(cell, cell.scoutX, cell.scoutY);
  if (cell.correlation < SURE_CORRELATION) tryNeighbours(index);
  const isSettled = cell.correlation >= SURE_CORRELATION && isVouchedFor(index);
  if (!isSettled && cell.strength >= FAINT_STRENGTH)
    follow(cell, aim(cell, 0, 0), min(max(DEEP_LEVEL, finest), coarsest));
}

function retry(index: i32): void {
  if (cellAt(index).strength && !isVouchedFor(index)) tryNeighbours(index);
}

function tryNeighbours(index: i32): void {
  const column = index % columns;
  const row = index / columns;
  for (let y = max(row - 1, 0); y <= min(row + 1, rows - 1); y++) {
    for (let x = max(column - 1, 0); x <= min(column + 1, columns - 1); x++) {
      const other = cellAt(y * columns + x);
      if (other.correlation && other != cellAt(index)) tryOffset(cellAt(index), other.dx, other.dy);
    }
  }
}

/** Tracks a corner on the finest level from an offset, unless it was tried from one like it. */
function tryOffset(cell: Cell, dx: f32, dy: f32): void {
  const tried = changetype<usize>(cell) + TRIED;
  if (cell.tries == MAX_TRIES) return;
  for (let i = 0; i < cell.tries; i++) if (agree(load<f32>(tried + 8 * i), load<f32>(tried + 8 * i, 4), dx, dy)) return;
  store<f32>(tried + 8 * cell.tries, dx);
  store<f32>(tried + 8 * cell.tries++, dy, 4);
  follow(cell, aim(cell, dx, dy), finest);
}

function aim(cell: Cell, dx: f32, dy: f32): Probe {
  memory.copy(changetype<usize>(probe), changetype<usize>(cell), offsetof<Probe>());
  probe.toX += dx;
  probe.toY += dy;
  return probe;
}

/** Makes the probe's track the cell's, if it is the best so far. */
function follow(cell: Cell, aimed: Probe, level: i32): void {
  const correlation = followProbe(from, to, aimed, level, finest, cell.correlation);
  if (!correlation || !isInView(aimed.toX, aimed.toY, 0)) return;
  cell.correlation = correlation;
  cell.dx = aimed.toX - cell.toX;
  cell.dy = aimed.toY - cell.toY;
}

/**
 * Fits a plane to the offsets round a cell, and tracks it again with that strain. Otherwise a track would give the flow
 * where its window has most contrast, which under vibration or on near ground is not the flow at its corner.
 */
function reshape(index: i32): void {
  const cell = cellAt(index);
  const column = index % columns;
  const row = index / columns;
  // Sums of (x, y, u, v), the place and offset of each neighbour beside the cell's own, times 1, x and y.
  let sum = f32x4.splat(0);
  let byX = sum;
  let byY = sum;
  let count: f32 = 0;
  for (let y = max(row - 1, 0); y <= min(row + 1, rows - 1); y++) {
    for (let x = max(column - 1, 0); x <= min(column + 1, columns - 1); x++) {
      const other = cellAt(y * columns + x);
      if (!other.kept) continue;
      const apart = f32x4(other.fromX - cell.fromX, other.fromY - cell.fromY, other.dx - cell.dx, other.dy - cell.dy);
      sum = f32x4.add(sum, apart);
      byX = f32x4.add(byX, f32x4.mul(apart, f32x4.splat(other.fromX - cell.fromX)));
      byY = f32x4.add(byY, f32x4.mul(apart, f32x4.splat(other.fromY - cell.fromY)));
      count++;
    }
  }
  if (count < 5) return;
  byX = f32x4.sub(byX, f32x4.mul(sum, f32x4.splat(f32x4.extract_lane(sum, 0) / count)));
  byY = f32x4.sub(byY, f32x4.mul(sum, f32x4.splat(f32x4.extract_lane(sum, 1) / count)));
  const xx = f32x4.splat(f32x4.extract_lane(byX, 0));
  const xy = f32x4.splat(f32x4.extract_lane(byX, 1));
  const yy = f32x4.splat(f32x4.extract_lane(byY, 1));
  const determinant = f32x4.sub(f32x4.mul(xx, yy), f32x4.mul(xy, xy));
  const perX = f32x4.div(f32x4.sub(f32x4.mul(yy, byX), f32x4.mul(xy, byY)), determinant);
  const perY = f32x4.div(f32x4.sub(f32x4.mul(xx, byY), f32x4.mul(xy, byX)), determinant);
  const a = f32x4.extract_lane(perX, 2);
  const b = f32x4.extract_lane(perY, 2);
  const c = f32x4.extract_lane(perX, 3);
  const d = f32x4.extract_lane(perY, 3);
  const strain = sqrt(a * a + b * b + c * c + d * d);
  // Far more is the edge of a moving object.
  if (!(strain > MIN_STRAIN && strain < 10 * MIN_STRAIN)) return;
  const aimed = aim(cell, cell.dx, cell.dy);
  aimed.a += a;
  aimed.b += b;
  aimed.c += c;
  aimed.d += d;
  follow(cell, aimed, finest);
}

function isVouchedFor(index: i32): bool {
  const cell = cellAt(index);
  if (!cell.correlation) return false;
  if (isSure(cell)) return true;
  const column = index % columns;
  const row = index / columns;
  let witnesses = 0;
  for (let y = max(row - WITNESS_CELLS, 0); y <= min(row + WITNESS_CELLS, rows - 1); y++) {
    for (let x = max(column - WITNESS_CELLS, 0); x <= min(column + WITNESS_CELLS, columns - 1); x++) {
      const other = cellAt(y * columns + x);
      if (other == cell || !other.correlation || !agree(cell.dx, cell.dy, other.dx, other.dy)) continue;
      if (++witnesses == MIN_WITNESSES) return true;
    }
  }
  return false;
}

function isSure(cell: Cell): bool {
  return (
    cell.correlation >= SURE_CORRELATION && cell.dx * cell.dx + cell.dy * cell.dy < SURE_WITHIN_PX * SURE_WITHIN_PX
  );
}

function agree(x1: f32, y1: f32, x2: f32, y2: f32): bool {
  const tolerance = AGREEMENT_PX + AGREEMENT_SHARE * sqrt(min(x1 * x1 + y1 * y1, x2 * x2 + y2 * y2));
  return (x1 - x2) * (x1 - x2) + (y1 - y2) * (y1 - y2) < tolerance * tolerance;
}

function isInView(x: f32, y: f32, border: f32): bool {
  const level = levelOf(to, 0);
  return x >= border && y >= border && x <= <f32>level.width - 1 - border && y <= <f32>level.height - 1 - border;
}
