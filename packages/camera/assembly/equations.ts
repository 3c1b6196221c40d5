import { Link, MATRIX_BYTES, POSE_SIZE, twoFloats } from './link';

const LENS_SIZE = 3;
/** An equation is its error, followed by its slopes along the pose's numbers and then the lens's. */
const WIDTH = 1 + POSE_SIZE + LENS_SIZE;
const ROW_BYTES = 8 * WIDTH;
/** Of a band's sums: the weighted outer product of its equations with themselves. */
const SUMS_BYTES = ROW_BYTES * WIDTH;

/** A track's two equations. */
const alongX = memory.data(ROW_BYTES, 16);
const alongY = memory.data(ROW_BYTES, 16);

/** The addresses of the arrays of a `NormalEquations`. */
@unmanaged
class System {
  matrix: usize;
  rowOffset: usize;
  rightSide: usize;
}

/** A link's bands of scanlines. */
@unmanaged
class Bands {
  count: i32;
  /** A byte a track: its band. */
  ofTrack: usize;
  /** `count` + 1 integers: where each band's blocks start among the `blocks`. */
  starts: usize;
  blocks: usize;
}

/** `Block` of `src/fit/unknowns.ts`. */
@unmanaged
class Block {
  column: f64;
  first: f64;
  size: f64;
  share: f64;
}

/**
 * Adds the equations of a link's leading tracks to a system. `sums` has room for 12 × 12 doubles a band.
 * @param weights A double a track.
 * @param lensSlopes Six doubles a track, the slopes of its error along x and then y. 0 if the lens is not fitted.
 */
export function addTracks(
  system: System,
  link: Link,
  count: i32,
  bands: Bands,
  weights: usize,
  lensSlopes: usize,
  sums: usize,
): void {
  memory.fill(sums, 0, SUMS_BYTES * bands.count);
  for (let track = 0; track < count; track++) {
    readEquation(alongX, link, track, 0, lensSlopes);
    readEquation(alongY, link, track, 1, lensSlopes);
    const ofBand = sums + SUMS_BYTES * load<u8>(bands.ofTrack + track);
    addOuterProducts(ofBand, load<f64>(weights + 8 * track), lensSlopes ? WIDTH : WIDTH - LENS_SIZE);
  }
  for (let band = 0; band < bands.count; band++) {
    const first = bands.blocks + offsetof<Block>() * load<i32>(bands.starts + 4 * band);
    const end = bands.blocks + offsetof<Block>() * load<i32>(bands.starts + 4 * band, 4);
    spread(system, first, end, sums + SUMS_BYTES * band);
  }
}

function readEquation(target: usize, link: Link, track: i32, axis: i32, lensSlopes: usize): void {
  const row = link.matrices + MATRIX_BYTES * track + 4 * POSE_SIZE * axis;
  v128.store(target, f64x2(load<f32>(link.errors + 16 * track + 4 * axis), load<f32>(row)));
  v128.store(target, twoFloats(row + 4), 16);
  v128.store(target, twoFloats(row + 12), 32);
  v128.store(target, twoFloats(row + 20), 48);
  const lens = lensSlopes + 8 * LENS_SIZE * (2 * track + axis);
  v128.store(target, f64x2(load<f32>(row, 28), lensSlopes ? load<f64>(lens) : 0), 64);
  if (lensSlopes) v128.store(target, v128.load(lens, 8), 80);
}

/** Only the lower triangle of the sums comes out right. */
function addOuterProducts(sums: usize, weight: f64, width: i32): void {
  for (let row = 0; row < 8 * width; row += 8, sums += ROW_BYTES) {
    const x = f64x2.splat(weight * load<f64>(alongX + row));
    const y = f64x2.splat(weight * load<f64>(alongY + row));
    for (let k = 0; k <= row; k += 16) {
      const products = f64x2.add(f64x2.mul(x, v128.load(alongX + k)), f64x2.mul(y, v128.load(alongY + k)));
      v128.store(sums + k, f64x2.add(v128.load(sums + k), products));
    }
  }
}

/** Adds the sums of one band to every pair of the unknowns that it depends on: those of the blocks up to `end`. */
function spread(system: System, blocks: usize, end: usize, sums: usize): void {
  for (let row = 1; row < WIDTH; row++) {
    for (let k = 1; k < row; k++) store<f64>(sums + ROW_BYTES * k + 8 * row, load<f64>(sums + ROW_BYTES * row + 8 * k));
  }
  for (let i = blocks; i < end; i += offsetof<Block>()) {
    const rows = changetype<Block>(i);
    const firstSums = sums + ROW_BYTES * (1 + <i32>rows.first);
    for (let r = 0; r < <i32>rows.size; r++) {
      addScaled(system.rightSide + 8 * (<i32>rows.column + r), firstSums + ROW_BYTES * r, 1, -rows.share);
    }
    for (let j = blocks; j < end; j += offsetof<Block>()) {
      const columns = changetype<Block>(j);
      if (columns.column > rows.column) continue;
      const rowOffsets = system.rowOffset + 4 * <i32>rows.column;
      const target = system.matrix + 8 * <i32>columns.column;
      const source = firstSums + 8 * (1 + <i32>columns.first);
      const width = <i32>columns.size;
      const share = rows.share * columns.share;
      for (let r = 0, height = <i32>rows.size; r < height; r++) {
        addScaled(target + 8 * load<i32>(rowOffsets + 4 * r), source + ROW_BYTES * r, i == j ? r + 1 : width, share);
      }
    }
  }
}

function addScaled(target: usize, source: usize, count: i32, share: f64): void {
  for (let k = 0; k < 8 * count; k += 8) store<f64>(target + k, load<f64>(target + k) + share * load<f64>(source + k));
}
