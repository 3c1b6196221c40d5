import { loadGrey, longerSide, type Frame, type GreyPicture, type Size } from '@rollstitch/core';
import { Candidate, shows } from './graphic.ts';
import { completed, type Sighting } from './sightings.ts';
import { findStillEdges, hasMoved, SAMPLE_COUNT, type StillCell, type StillEdge } from './still-edges.ts';

/** Seconds between samples. Longer lets slower scenery move aside, and misses shorter subtitles. */
const SAMPLE_SECONDS = 0.15;
/** Graphics are outlined on pictures with about this longer side. */
const SCAN_SIDE_PX = 1400;
/** A cell with this many still edges that no known graphic has holds a new one. */
const NEW_EDGES = 8;
/** How far apart in time a part of a graphic and the whole of it may be seen. */
const COMPLETING_SECONDS = 10;

/** How many frames lie from one sample to the next. */
export function sampleStep({ footage }: Frame): number {
  return Math.max(1, Math.round(SAMPLE_SECONDS / footage.framePeriod));
}

/** By how much a frame is shrunk to find graphics. */
export function scanFactor(size: Size): number {
  return Math.max(1, Math.round(longerSide(size) / SCAN_SIDE_PX));
}

/** The last few samples of a clip. */
export class Samples {
  pictures: readonly GreyPicture[] = [];

  /** Adds the next. Returns whether there are enough now, and the camera has moved through them. */
  add(picture: GreyPicture): boolean {
    const alike = this.pictures.filter(({ width, height }) => width === picture.width && height === picture.height);
    this.pictures = [...alike, picture].slice(-SAMPLE_COUNT);
    return this.pictures.length === SAMPLE_COUNT && hasMoved(this.pictures);
  }
}

/** Goes through frames of one size for the graphics that are burnt into them. */
export async function scanForGraphics(frames: readonly Frame[], signal?: AbortSignal): Promise<Sighting[]> {
  const [step, factor] = [sampleStep(frames[0]), scanFactor(frames[0])];
  const samples = new Samples();
  const sightings: Sighting[] = [];
  const showing = new Map<Candidate, { first: number; last: number }>();
  const close = (candidate: Candidate, span: { first: number; last: number }): void => {
    const graphic = candidate.toGraphic();
    if (graphic) sightings.push({ ...graphic, ...span });
    showing.delete(candidate);
  };
  for (let position = 0; position < frames.length; position += step) {
    const picture = await loadGrey(frames[position], factor, signal);
    const { index } = frames[position];
    const moved = samples.add(picture);
    for (const [candidate, span] of showing) {
      if (!shows(picture, candidate.signature)) close(candidate, span);
      else {
        span.last = index;
        if (moved) candidate.add(picture);
      }
    }
    if (!moved) continue;
    for (const cells of unknownAmong(findStillEdges(samples.pictures), [...showing.keys()], picture)) {
      const first = frames[position - (SAMPLE_COUNT - 1) * step].index;
      showing.set(new Candidate(cells, samples.pictures), { first, last: index });
    }
  }
  for (const [candidate, span] of showing) close(candidate, span);
  return completed(sightings, COMPLETING_SECONDS / frames[0].footage.framePeriod);
}

function unknownAmong(groups: StillCell[][], known: readonly Candidate[], { data }: GreyPicture): StillCell[][] {
  const isNew = ({ index }: StillEdge): boolean => !known.some((candidate) => candidate.explains(index, data[index]));
  return groups.filter((cells) => cells.some((cell) => cell.filter(isNew).length >= NEW_EDGES));
}
