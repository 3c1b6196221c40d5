import { clamp, longerSide, type Size } from '@rollstitch/core';

/** The nodes at which the brightness of two frames is compared. The first lies on the picture's first pixel. */
export interface Lattice {
  readonly columns: number;
  readonly rows: number;
  readonly spacing: number;
}

/** For each node, four gains and then four offsets, which take another frame's samples to those of the drawing. */
export type Tones = Float32Array;

/** How the samples of a plane stand for light. */
export interface Levels {
  readonly channels: 1 | 4;
  readonly bits: number;
  /** The sample that no light gives. */
  readonly dark: number;
}

/** The floats that `sumOverlap` keeps for each node, and where those of the drawing and the count begin. */
export const SUMS = 12;
const DRAWN = 4;
const COUNT = 8;

const CELLS_ALONG_LONGER_SIDE = 16;
const MOST_NODES = CELLS_ALONG_LONGER_SIDE + 2;
/** How much a node counts at another, by the rows and columns between them. */
const FALLOFF = Float64Array.from(
  { length: MOST_NODES ** 2 },
  (_, i) => (0.25 + (i % MOST_NODES) ** 2 + Math.floor(i / MOST_NODES) ** 2) ** -3,
);
/** The most that a frame is brightened or darkened: a flash, or six stops. */
const MAX_GAIN = 8;
/** Added to both sums of a gain, so that a tiny or black overlap asks for none. In samples of mid grey. */
const GAIN_PRIOR = 1;
/**
 * How far, in logarithms, a node's gain may lie from that of the whole frame: a little, plus so many times what that
 * one is. A flash lights what is near, or a band of scanlines. In steady light a local difference is a thing that moved.
 */
const STEADY_LEEWAY = 0.02;
const CHANGING_LEEWAY = 3;
/** The most that chroma is shifted, beyond what that leeway allows, as a share of its range. */
const STEADY_TINT = 0.004;

/** The lattice of a picture. It reaches past the last pixel. */
export function latticeOver(size: Size): Lattice {
  const spacing = longerSide(size) / CELLS_ALONG_LONGER_SIDE;
  return { columns: Math.floor(size.width / spacing) + 2, rows: Math.floor(size.height / spacing) + 2, spacing };
}

/**
 * The tones that match another frame to a drawing, from the `sums` over their overlap. Light gets a gain. Chroma, for
 * which `luma` is given, takes that of the luma, and an offset for a change of the light's colour.
 */
export function matchTones(lattice: Lattice, sums: Float32Array, levels: Levels, luma?: Tones): Tones {
  const { channels, bits, dark } = levels;
  const nodes = lattice.columns * lattice.rows;
  const tones = new Float32Array(8 * nodes);
  // Alpha is left as it is.
  for (let i = 3; i < tones.length; i += 8) tones[i] = 1;
  for (let channel = 0; channel < Math.min(channels, 3); channel++) {
    const { whole, local } = spreadMeans(lattice, sums, channel, dark);
    const prior = (GAIN_PRIOR * 2 ** (bits - 1)) / Math.max(whole.count, 1);
    const gainOf = (other: number, drawn: number): number =>
      clamp((Math.max(drawn, 0) + prior) / (Math.max(other, 0) + prior), 1 / MAX_GAIN, MAX_GAIN);
    const usual = gainOf(whole.other, whole.drawn);
    const leeway = Math.exp(STEADY_LEEWAY + CHANGING_LEEWAY * Math.abs(Math.log(usual)));
    for (let node = 0; node < nodes; node++) {
      const [other, drawn] = [local[2 * node], local[2 * node + 1]];
      const gain = luma ? luma[8 * node] : clamp(gainOf(other, drawn), usual / leeway, usual * leeway);
      const usualTint = whole.drawn - gain * whole.other;
      const tintLeeway = 2 ** bits * (STEADY_TINT + Math.abs(gain - 1) / 4);
      const tint = luma ? clamp(drawn - gain * other, usualTint - tintLeeway, usualTint + tintLeeway) : 0;
      // A plane of one channel is mixed four pixels at a time.
      for (let lane = channel; lane < (channels === 1 ? 4 : channel + 1); lane++) {
        tones[8 * node + lane] = gain;
        tones[8 * node + 4 + lane] = dark * (1 - gain) + tint;
      }
    }
  }
  return tones;
}

interface Means {
  readonly whole: { readonly other: number; readonly drawn: number; readonly count: number };
  /** `other` and `drawn` at each node. */
  readonly local: Float32Array;
}

/** One channel's means above `dark`: over the whole overlap, and round each node by inverse distance (Shepard 1968). */
function spreadMeans({ columns, rows }: Lattice, sums: Float32Array, channel: number, dark: number): Means {
  const spread = new Float64Array(3 * columns * rows);
  const whole = { other: 0, drawn: 0, count: 0 };
  for (let from = 0; from < columns * rows; from++) {
    const count = sums[SUMS * from + COUNT];
    if (count === 0) continue;
    const other = sums[SUMS * from + channel] - count * dark;
    const drawn = sums[SUMS * from + DRAWN + channel] - count * dark;
    whole.other += other;
    whole.drawn += drawn;
    whole.count += count;
    const fromColumn = from % columns;
    const fromRow = (from - fromColumn) / columns;
    for (let row = 0, i = 0; row < rows; row++) {
      for (let column = 0; column < columns; column++, i += 3) {
        const weight = FALLOFF[Math.abs(row - fromRow) * MOST_NODES + Math.abs(column - fromColumn)];
        spread[i] += weight * other;
        spread[i + 1] += weight * drawn;
        spread[i + 2] += weight * count;
      }
    }
  }
  const local = new Float32Array(2 * columns * rows);
  for (let i = 0; i < local.length; i++) local[i] = spread[3 * (i >> 1) + (i & 1)] / spread[3 * (i >> 1) + 2] || 0;
  const { count } = whole;
  return { whole: { other: whole.other / count || 0, drawn: whole.drawn / count || 0, count }, local };
}
