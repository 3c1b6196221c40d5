import type { Graphic, Signature } from './graphic.ts';

/** A graphic, and the indices of the first and the last sample that showed it. */
export interface Sighting extends Graphic {
  readonly first: number;
  readonly last: number;
}

/** A part is less than this share of its whole, and has more than this share of its pixels in it. */
const PART_SHARE = 0.85;
/** Unrelated lettering shares about a third of its edges by chance. */
const AGREEING_SHARE = 0.6;

/**
 * Where the scenery is as bright as the lettering, only some of a line is found, and the rest would be torn from it.
 * So a graphic that is a part of a larger one, seen within so many frames, covers that one's pixels too.
 */
export function completed(sightings: readonly Sighting[], frames: number): Sighting[] {
  const areas = sightings.map(({ runs }) => overlapOf(runs, runs));
  return sightings.map((part, i) => {
    const wholes = sightings.filter(
      (whole, k) =>
        whole.first <= part.last + frames &&
        part.first <= whole.last + frames &&
        areas[i] < PART_SHARE * areas[k] &&
        overlapOf(part.runs, whole.runs) > PART_SHARE * areas[i] &&
        agrees(part.signature, whole.signature),
    );
    if (wholes.length === 0) return part;
    const largest = wholes.reduce((a, b) => (overlapOf(a.runs, a.runs) >= overlapOf(b.runs, b.runs) ? a : b));
    return { ...part, runs: Int32Array.from([...part.runs, ...largest.runs]) };
  });
}

/** How many pixels two rising lists of runs share. */
function overlapOf(a: Int32Array, b: Int32Array): number {
  let shared = 0;
  for (let i = 0, k = 0; i < a.length && k < b.length;) {
    shared += Math.max(Math.min(a[i + 1], b[k + 1]) - Math.max(a[i], b[k]), 0);
    if (a[i + 1] < b[k + 1]) i += 2;
    else k += 2;
  }
  return shared;
}

/** Whether most of one graphic's edges are another's too. A short subtitle lies within a long one, but does not agree. */
function agrees(part: Signature, whole: Signature): boolean {
  const edges = new Set(whole.indices);
  return part.indices.filter((index) => edges.has(index)).length > AGREEING_SHARE * part.indices.length;
}
