import { clamp, type Rgba16Picture, type RgbaPicture } from '@rollstitch/core';
import { halve } from './halve.ts';

/** A square of a picture that holds a gap, and the filmed square that stands in for it, as their first pixels. */
interface Patch {
  readonly x: number;
  readonly y: number;
  source: number;
}

/** One level's patches, by their place on its lattice. */
interface Lattice {
  readonly picture: RgbaPicture;
  readonly columns: number;
  readonly patches: Map<number, Patch>;
}

const PATCH_PX = 8;
/** Each pixel lies in four patches. */
const STEP_PX = PATCH_PX / 2;
/** The coarsest level's shorter side is at least this. Less would leave a strip of sky no patch of its own. */
const COARSEST_PX = 12 * PATCH_PX;
/** A level with more patches than this only enlarges what the one before found. It bounds the time. */
const MOST_SEARCHED = 20_000;
/** The alpha of a gap's pixel once it has a colour. It is also its weight in a comparison, against 255 if filmed. */
const GUESSED = 96;
/** In pixels: how far the coarsest level looks for a source, since what lies near is most likely to continue. */
const GROWING_REACH = 3 * PATCH_PX;
/** Finer levels only adjust it. Free to roam, they would settle on flat patches, which differ least from anything. */
const REFINING_REACH = 2;
/** Against that too: what a difference in the amount of detail costs, beside one in colour. */
const DETAIL_WEIGHT = 6;
const PATCH_OFFSETS = Array.from({ length: PATCH_PX ** 2 }, (_, i) => [i % PATCH_PX, Math.floor(i / PATCH_PX)]);
const TENT = Array.from({ length: PATCH_PX }, (_, i) => Math.min(i + 0.5, PATCH_PX - 0.5 - i) ** 2);

/**
 * Fills the pixels of a picture that are not opaque with patches from its other parts, in place and from coarse to
 * fine, after Wexler et al. (2007), "Space-time completion of video". `deep` is the
 * same picture in 16 bits, and gets the same patches.
 */
export function fillGaps(picture: RgbaPicture, deep?: Rgba16Picture): void {
  for (let i = 3; i < picture.data.length; i += 4) if (picture.data[i] < 255) picture.data[i] = 0;
  const lattice = complete(picture);
  for (let i = 0; deep && i < deep.data.length; i++)
    if (picture.data[i | 3] < 255) deep.data[i] = i % 4 < 3 ? 257 * picture.data[i] : 65535;
  if (deep) vote(lattice, deep.data);
  for (let i = 3; i < picture.data.length; i += 4) picture.data[i] = 255;
}

/** Gives the gaps their colours. Their alpha stays below 255, and tells them from what was filmed. */
function complete(picture: RgbaPicture): Lattice {
  const lattice = latticeOf(picture);
  if (Math.min(picture.width, picture.height) >= 2 * COARSEST_PX) {
    inherit(lattice, complete(halve(picture)));
    vote(lattice, picture.data);
    if (lattice.patches.size > MOST_SEARCHED) return lattice;
  } else {
    grow(lattice);
  }
  for (const [place, patch] of lattice.patches)
    improve(lattice, place, patch, patch.source < 0 ? PATCH_PX : REFINING_REACH);
  vote(lattice, picture.data);
  return lattice;
}

/** Fills the gaps from their rims inward, the patch with most that is known first (Criminisi et al., 2004). */
function grow(lattice: Lattice): void {
  const { width, data } = lattice.picture;
  const knownOf = ({ x, y }: Patch): number =>
    PATCH_OFFSETS.reduce((sum, [u, v]) => sum + data[4 * ((y + v) * width + x + u) + 3], 0);
  for (let open = [...lattice.patches]; open.length > 0;) {
    const ranked = open.map((entry) => ({ entry, known: knownOf(entry[1]) })).sort((a, b) => b.known - a.known);
    const rim = ranked.filter(({ known }) => known >= ranked[0].known / 2);
    open = ranked.slice(rim.length).map(({ entry }) => entry);
    for (const {
      entry: [place, patch],
    } of rim) {
      improve(lattice, place, patch, GROWING_REACH);
      for (const [u, v] of patch.source < 0 ? [] : PATCH_OFFSETS) {
        const [from, to] = [patch.source, patch.y * width + patch.x].map((first) => 4 * (first + v * width + u));
        if (data[to + 3] === 0) data.copyWithin(to, from, from + 3)[to + 3] = GUESSED;
      }
    }
  }
}

function latticeOf(picture: RgbaPicture): Lattice {
  const { width, height } = picture;
  const [columns, rows] = [width, height].map((side) => (side < PATCH_PX ? 0 : Math.ceil(side / STEP_PX) - 1));
  const patches = new Map<number, Patch>();
  for (let place = 0; place < columns * rows; place++) {
    const x = Math.min(STEP_PX * (place % columns), width - PATCH_PX);
    const y = Math.min(STEP_PX * Math.floor(place / columns), height - PATCH_PX);
    if (!isFilmed(picture, y * width + x)) patches.set(place, { x, y, source: -1 });
  }
  return { picture, columns, patches };
}

/** Starts each patch at twice the offset of the coarser one round its centre, and each gap at the coarser colour. */
function inherit({ picture, patches }: Lattice, coarse: Lattice): void {
  const { width, height, data } = picture;
  const small = coarse.picture;
  const lastRow = Math.ceil(small.height / STEP_PX) - 2;
  for (const patch of patches.values()) {
    const [column, row] = [patch.x, patch.y].map((at) => Math.round((at - STEP_PX) / (2 * STEP_PX)));
    const parent = coarse.patches.get(clamp(row, 0, lastRow) * coarse.columns + clamp(column, 0, coarse.columns - 1));
    if (parent && parent.source >= 0) {
      const x = clamp(patch.x + 2 * ((parent.source % small.width) - parent.x), 0, width - PATCH_PX);
      const y = clamp(patch.y + 2 * (Math.floor(parent.source / small.width) - parent.y), 0, height - PATCH_PX);
      if (isFilmed(picture, y * width + x)) patch.source = y * width + x;
    }
    for (let y = patch.y; patch.source < 0 && y < patch.y + PATCH_PX; y++) {
      for (let x = patch.x, to = 4 * (y * width + x); x < patch.x + PATCH_PX; x++, to += 4) {
        const from = 4 * ((y >> 1) * small.width + (x >> 1));
        if (data[to + 3] < 255) data.set([...small.data.subarray(from, from + 3), GUESSED], to);
      }
    }
  }
}

/** Gives a patch the best source: one that continues a neighbour's, or one within `reach` of its own or of itself. */
function improve({ picture, columns, patches }: Lattice, place: number, patch: Patch, reach: number): void {
  const { width, height } = picture;
  const target = patch.y * width + patch.x;
  const centre = patch.source < 0 ? target : patch.source;
  let least = Infinity;
  const attempt = (x: number, y: number): void => {
    if (x < 0 || y < 0 || x > width - PATCH_PX || y > height - PATCH_PX) return;
    const found = distance(picture, target, y * width + x, least);
    if (found < least) [least, patch.source] = [found, y * width + x];
  };
  const [x, y] = [centre % width, Math.floor(centre / width)];
  attempt(x, y);
  for (const step of [-1, 1, -columns, columns]) {
    const next = patches.get(place + step);
    if (next && next.source >= 0)
      attempt((next.source % width) + patch.x - next.x, Math.floor(next.source / width) + patch.y - next.y);
  }
  for (let v = -reach; v <= reach; v++) for (let u = -reach; u <= reach; u++) attempt(x + u, y + v);
}

/** How unlike two squares are in colour and detail. Infinite from `limit` on, or if the source has a gap. */
function distance({ width, data }: RgbaPicture, target: number, source: number, limit: number): number {
  let [sum, total, detail, sourceDetail] = [0, 0, 0, 0];
  for (let row = 0; row < PATCH_PX; row++) {
    const start = 4 * (target + row * width);
    for (let i = start, j = 4 * (source + row * width); i < start + 4 * PATCH_PX; i += 4, j += 4) {
      if (data[j + 3] < 255) return Infinity;
      const weight = data[i + 3];
      const red = data[i] - data[j];
      const green = data[i + 1] - data[j + 1];
      const blue = data[i + 2] - data[j + 2];
      sum += weight * (red * red + green * green + blue * blue);
      if (i === start || row === 0) continue;
      const back = 4 * width + 4;
      const both = Math.min(weight, data[i + 3 - back]);
      total += both;
      detail += both * Math.abs(data[i + 1] - data[i + 1 - back]);
      sourceDetail += both * Math.abs(data[j + 1] - data[j + 1 - back]);
    }
    if (sum >= limit) return Infinity;
  }
  return sum + (DETAIL_WEIGHT * (detail - sourceDetail) ** 2) / (total || 1);
}

/** Sets each gap to the mean of what the patches over it offer, one row of the lattice at a time. */
function vote({ picture: { width, data }, patches }: Lattice, samples: Uint8Array | Uint16Array): void {
  const sums = new Float32Array(4 * width * PATCH_PX);
  const open = new Set<number>();
  const closeAbove = (y: number): void => {
    for (const pixel of open) {
      if (pixel >= y * width) continue;
      const at = (4 * pixel) % sums.length;
      for (let c = 0; c < 3; c++) samples[4 * pixel + c] = Math.round(sums[at + c] / sums[at + 3]);
      data[4 * pixel + 3] = GUESSED;
      sums.fill(0, at, at + 4);
      open.delete(pixel);
    }
  };
  let top = 0;
  for (const { x, y, source } of patches.values()) {
    if (y > top) closeAbove((top = y));
    for (let row = 0; source >= 0 && row < PATCH_PX; row++) {
      for (let column = 0, pixel = (y + row) * width + x; column < PATCH_PX; column++, pixel++) {
        if (data[4 * pixel + 3] === 255) continue;
        const at = (4 * pixel) % sums.length;
        const from = 4 * (source + row * width + column);
        const weight = TENT[row] * TENT[column];
        if (sums[at + 3] === 0) open.add(pixel);
        for (let c = 0; c < 3; c++) sums[at + c] += weight * samples[from + c];
        sums[at + 3] += weight;
      }
    }
  }
  closeAbove(Infinity);
}

function isFilmed({ width, data }: RgbaPicture, first: number): boolean {
  for (let row = 0; row < PATCH_PX; row++) {
    const start = 4 * (first + row * width) + 3;
    for (let i = start; i < start + 4 * PATCH_PX; i += 4) if (data[i] < 255) return false;
  }
  return true;
}
