import { longerSide, type GreyPicture } from '@rollstitch/core';
import type { PlaneShape } from '@rollstitch/core/internal';

/** The pixels of one plane that a mask hides. */
export interface Holes {
  /** In rising order. */
  readonly indices: Int32Array;
  /** 1 for each pixel of the plane that is hidden. */
  readonly hidden: Uint8Array;
  /** For each of `indices`: 1 on the mask's rim, where the scenery shows through. */
  readonly onRim: Uint8Array;
}

/** A mask reaches this far beyond its graphics, for every so many pixels of the longer side. */
const [RIM_PX, RIM_SIDE_PX] = [2, 1400];

/** A subtitle's frames share one mask. */
const known = new WeakMap<GreyPicture, Map<string, Holes>>();

/** What a mask of any resolution hides of a plane. A pixel of a coarser plane is hidden if any part of it is. */
export function holesIn(mask: GreyPicture, plane: PlaneShape): Holes {
  const byShape = known.get(mask) ?? new Map<string, Holes>();
  const key = `${plane.width}×${plane.height}`;
  const holes = byShape.get(key) ?? findHoles(mask, plane);
  known.set(mask, byShape.set(key, holes));
  return holes;
}

function findHoles(mask: GreyPicture, { width, height, subsampling }: PlaneShape): Holes {
  const hidden = new Uint8Array(width * height);
  const [perColumn, perRow] = [width / mask.width, height / mask.height];
  for (let i = mask.data.indexOf(0); i >= 0; i = mask.data.indexOf(0, i + 1)) {
    const [x, y] = [i % mask.width, Math.floor(i / mask.width)];
    for (let row = Math.floor(y * perRow); row < (y + 1) * perRow; row++) {
      hidden.fill(1, row * width + Math.floor(x * perColumn), row * width + Math.ceil((x + 1) * perColumn));
    }
  }
  const found: number[] = [];
  for (let i = hidden.indexOf(1); i >= 0; i = hidden.indexOf(1, i + 1)) found.push(i);
  const side = longerSide({ width: width * subsampling.x, height: height * subsampling.y });
  const rim = RIM_PX * Math.max(1, Math.round(side / RIM_SIDE_PX));
  const endsWithin = (index: number, step: number, reach: number): boolean => {
    for (let depth = 1; depth <= reach; depth++) {
      if (hidden[index - depth * step] === 0 || hidden[index + depth * step] === 0) return true;
    }
    return false;
  };
  const isOnRim = (index: number): number =>
    Number(endsWithin(index, 1, rim / subsampling.x) || endsWithin(index, width, rim / subsampling.y));
  return { indices: Int32Array.from(found), hidden, onRim: Uint8Array.from(found, isOnRim) };
}

/**
 * Paints the `open` pixels of a plane from the nearest others to their left and right, above and below, the nearer the
 * more. `indices` holds all that are open, and may hold more.
 */
export function inpaint(
  samples: Uint8Array | Uint16Array,
  plane: PlaneShape,
  indices: Int32Array,
  open: Uint8Array,
): void {
  const { width, height, channels } = plane;
  // For each way, by how many steps the nearest closed pixel lies from the last one seen in the row or column.
  const distances = [-1, 1, -width, width].map((step, way) => {
    const result = new Uint16Array(indices.length);
    const running = new Uint16Array(way < 2 ? height : width);
    for (let n = 0; n < indices.length; n++) {
      const k = step < 0 ? n : indices.length - 1 - n;
      if (!open[indices[k]]) continue;
      const x = indices[k] % width;
      const y = (indices[k] - x) / width;
      const line = way < 2 ? y : x;
      const isFirst = way < 2 ? x === (step < 0 ? 0 : width - 1) : y === (step < 0 ? 0 : height - 1);
      // Zero stands for none: the run goes on to the picture's edge.
      running[line] = isFirst ? 0 : !open[indices[k] + step] ? 1 : running[line] && running[line] + 1;
      result[k] = running[line];
    }
    return { step, result };
  });
  for (let k = 0; k < indices.length; k++) {
    const index = indices[k];
    for (let channel = 0; channel < channels && open[index]; channel++) {
      let sum = 0;
      let total = 0;
      for (const { step, result } of distances) {
        if (result[k] === 0) continue;
        sum += samples[channels * (index + result[k] * step) + channel] / result[k];
        total += 1 / result[k];
      }
      if (total > 0) samples[channels * index + channel] = sum / total + 0.5;
    }
  }
  for (let pass = 0; pass < SMOOTHING_PASSES; pass++)
    smooth(samples, plane, indices, open, 2 ** (SMOOTHING_PASSES - 1 - pass));
}

/** Interpolating along rows and columns leaves streaks. Each pass blurs them at half the spacing of the one before. */
const SMOOTHING_PASSES = 3;

function smooth(
  samples: Uint8Array | Uint16Array,
  { width, channels }: PlaneShape,
  indices: Int32Array,
  open: Uint8Array,
  spacing: number,
): void {
  const [across, down] = [spacing, spacing * width];
  for (const index of indices) {
    if (!(open[index] && open[index - across] && open[index + across] && open[index - down] && open[index + down]))
      continue;
    for (let i = channels * index; i < channels * (index + 1); i++) {
      const sideways = samples[i - channels * across] + samples[i + channels * across];
      samples[i] = (sideways + samples[i - channels * down] + samples[i + channels * down] + samples[i] + 2) / 5;
    }
  }
}
