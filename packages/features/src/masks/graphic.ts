import { longerSide, median, type GreyPicture, type Rect, type Size } from '@rollstitch/core';
import { contains } from '@rollstitch/core/internal';
import { heldPixels, outlineGraphic, stillSurroundings } from './outline.ts';
import { boxAround, widen } from './regions.ts';
import { CELL_PX, CONTRAST, TOLERANCE, type StillCell } from './still-edges.ts';

/** What tells whether a picture shows a graphic: its still edges, cell after cell, with their values. */
export interface Signature {
  readonly indices: Int32Array;
  readonly across: Int16Array;
  readonly values: Uint8Array;
  readonly cellEnds: Int32Array;
}

/** A word, a line of text or a logo that is burnt into some frames. Its pixels are those of the shrunk picture. */
export interface Graphic {
  readonly signature: Signature;
  /** The first index and the end of each run of pixels that it covers. A run lies in one row. */
  readonly runs: Int32Array;
}

/** As a share of the longer side: how far a logo's plate may reach beyond its lettering. */
const PLATE_REACH = 0.05;
/** Soft edges, colour at half the resolution and ringing reach this far beyond the pixels that stay the same. */
const FRINGE_PX = 2;
/** More than this share of the picture is a dashboard or a window frame. */
const MAX_AREA = 0.08;
/** See {@link stillSurroundings}. */
const MAX_STILL_SURROUNDINGS = 0.08;
/** A graphic is gone when this share of any one cell has changed, or when all but half this share of its edges have faded. */
const TELLING_SHARE = 0.4;
/** In grey levels: more than compression does to a pixel of lettering. */
const CHANGE = 40;
/** Most lettering is bright. */
const BRIGHT_ODDS = 1.5;
/** So many of a cell's edges may be scenery that stood still by chance. */
const STRAY_EDGES = 6;

/** Whether a picture shows the graphic of a signature. One changed letter makes it another. */
export function shows({ data }: GreyPicture, { indices, across, values, cellEnds }: Signature): boolean {
  let [k, edges] = [0, 0];
  for (const end of cellEnds) {
    let allowed = Math.max(TELLING_SHARE * (end - k), STRAY_EDGES);
    for (; k < end; k++) {
      const value = data[indices[k]];
      if (Math.abs(value - values[k]) > CHANGE && --allowed < 0) return false;
      if (Math.abs(value - data[indices[k] + across[k]]) > CONTRAST / 3) edges++;
    }
  }
  return edges >= (TELLING_SHARE / 2) * indices.length;
}

/** The edges' bright sides or their dark ones, whichever are steadier. The others may be scenery that was blank for a while. */
function inkOf(cells: readonly StillCell[], samples: readonly GreyPicture[]): StillCell[] {
  const [{ data: first }, { data: last }] = [samples[0], samples[samples.length - 1]];
  const [bright, dark] = [1, -1].map((sign) =>
    cells.map((cell) => cell.filter(({ index, across }) => sign * (last[index] - last[index + across]) > 0)),
  );
  const unrest = (side: readonly StillCell[]): number => {
    const edges = side.flat();
    const change = edges.reduce((sum, { index }) => sum + 1 + Math.abs(last[index] - first[index]), 0);
    return edges.length >= cells.flat().length / 5 ? change / edges.length : Infinity;
  };
  if (BRIGHT_ODDS * unrest(dark) < unrest(bright)) return dark;
  // Beside a dark outline the scenery is a bright side too, but seldom as bright as the lettering.
  const typical = median(bright.flat().map(({ index }) => last[index]));
  return bright.map((cell) => cell.filter(({ index }) => last[index] >= typical - TOLERANCE));
}

/** Still edges that may be a graphic, and all that has been seen around them since. */
export class Candidate {
  readonly signature: Signature;
  readonly #size: Size;
  /** The box round its edges, and the wider one that is watched. */
  readonly #edges: Rect;
  readonly #box: Rect;
  readonly #sums: Float64Array;
  readonly #squares: Float64Array;
  #count = 0;

  constructor(cells: readonly StillCell[], samples: readonly GreyPicture[]) {
    const ink = inkOf(cells, samples);
    const edges = ink.flat();
    const { width, height, data } = samples[samples.length - 1];
    let end = 0;
    this.signature = {
      indices: Int32Array.from(edges, ({ index }) => index),
      across: Int16Array.from(edges, ({ across }) => across),
      values: Uint8Array.from(edges, ({ index }) => data[index]),
      cellEnds: Int32Array.from(ink, (cell) => (end += cell.length)),
    };
    this.#size = { width, height };
    this.#edges = boxAround(this.signature.indices, this.#size, CELL_PX);
    this.#box = boxAround(
      this.signature.indices,
      this.#size,
      CELL_PX + Math.ceil(PLATE_REACH * longerSide(this.#size)),
    );
    this.#sums = new Float64Array(this.#box.width * this.#box.height);
    this.#squares = this.#sums.slice();
    for (const sample of samples) this.add(sample);
  }

  /** Whether a pixel has had this value for as long as the candidate has been seen. */
  explains(index: number, value: number): boolean {
    const [box, edges] = [this.#box, this.#edges];
    const [x, y] = [index % this.#size.width, Math.floor(index / this.#size.width)];
    if (!contains(edges, { x: x - edges.x, y: y - edges.y })) return false;
    return Math.abs(this.#sums[(y - box.y) * box.width + x - box.x] / this.#count - value) <= CHANGE;
  }

  /** Takes in one more picture that shows it. */
  add({ width, data }: GreyPicture): void {
    const box = this.#box;
    for (let y = 0, i = 0; y < box.height; y++) {
      for (let x = 0, from = (box.y + y) * width + box.x; x < box.width; x++, i++, from++) {
        this.#sums[i] += data[from];
        this.#squares[i] += data[from] * data[from];
      }
    }
    this.#count++;
  }

  /** The graphic, unless it is part of a real thing that travels with the camera, or of scenery too far to move. */
  toGraphic(): Graphic | undefined {
    const [size, box, count] = [this.#size, this.#box, this.#count];
    const mean = Float32Array.from(this.#sums, (sum) => sum / count);
    const spread = mean.map((value, i) => Math.sqrt(Math.max(this.#squares[i] / count - value * value, 0)));
    const exposure = { width: box.width, height: box.height, mean, held: heldPixels(box, mean, spread) };
    const seeds = Array.from(
      this.signature.indices,
      (index) => (Math.floor(index / size.width) - box.y) * box.width + (index % size.width) - box.x,
    );
    const pixels = outlineGraphic(exposure, seeds);
    if (pixels.length === 0 || pixels.length > MAX_AREA * size.width * size.height) return undefined;
    const extent = boxAround(pixels, box, FRINGE_PX);
    // What is fixed to the camera reaches in from the picture's edge. Graphics keep a margin.
    const [left, top] = [box.x + extent.x, box.y + extent.y];
    const isIsland = left > 0 && top > 0 && left + extent.width < size.width && top + extent.height < size.height;
    if (!isIsland || stillSurroundings(exposure, pixels) > MAX_STILL_SURROUNDINGS) return undefined;

    const covered = widen(pixels, box, FRINGE_PX);
    const runs: number[] = [];
    for (let y = 0; y < box.height; y++) {
      for (let x = 0, inside = 0; x <= box.width; x++) {
        const here = x < box.width ? covered[y * box.width + x] : 0;
        if (here !== inside) runs.push((box.y + y) * size.width + box.x + x);
        inside = here;
      }
    }
    return { signature: this.signature, runs: Int32Array.from(runs) };
  }
}
