import {
  composeWarps,
  createGrid,
  createStage,
  invertWarp,
  longerSide,
  Matches,
  resizeWarp,
  sampleGrid,
  shrink,
  toGrey,
} from '@rollstitch/core';
import type {
  AlignedPair,
  Fit,
  FlowEstimator,
  GreyPicture,
  PointMap,
  ReadoutEstimate,
  RectifyingMotion,
  Size,
} from '@rollstitch/core';
import { checkRange, contains, poseUnit, toFlowSamples, type FlowSamples } from '@rollstitch/core/internal';
import type { OperatorFunction } from 'rxjs';

/** Options of the methods that work from dense flow. */
export interface DenseOptions {
  readonly flow: FlowEstimator;
  /** Default: the frame's own, or else that of a 60° view along the longer side. */
  readonly focalPx?: number;
  /** Seeds the random sampling. Default 0. */
  readonly seed?: number;
}

/** The dense flow of a pair, and what is known of the camera. */
export interface FlowingPair {
  readonly size: Size;
  /** Where each pixel of the first frame is in the second. */
  readonly transfer: PointMap;
  /** The distance in pixels over which the flow can change. */
  readonly spacing: number;
  readonly readout: ReadoutEstimate;
  readonly focalPx: number;
}

/** A flowing pair with the luma of both frames, shrunk by a whole factor. */
export interface DensePair extends FlowingPair {
  readonly pictures: readonly [GreyPicture, GreyPicture];
  readonly shrinkFactor: number;
}

/** Fits a pair again, from its pixels. */
export type DenseFit<M extends RectifyingMotion> = (
  pair: AlignedPair<RectifyingMotion>,
  signal?: AbortSignal,
) => Promise<AlignedPair<M>>;

/** Flow is found on pictures no longer than this. */
const WORKING_SIDE = 1024;
const GUESS_SPACING = 16;
/** Depth is kept at no more places than this along the longer side: a panorama holds it for every pair. */
const MAX_CELLS = 256;

/** RANSAC sees the flow on a lattice with this many cells along the longer side. */
const LATTICE_CELLS = 40;

/** Makes the function that finds a pair's dense flow, started from its motion, and hands it to `fitFlow`. */
export function denseFit<M extends RectifyingMotion>(
  { flow, focalPx, seed = 0 }: DenseOptions,
  fitFlow: (pair: DensePair, seed: number) => Fit<M>,
): DenseFit<M> {
  if (focalPx !== undefined) checkRange('focalPx', focalPx, 1, 1e6);
  return async (pair, signal) => {
    const { from, to, fit } = pair;
    if (!fit.ok) return { ...pair, fit };
    const factor = Math.ceil(longerSide(from) / WORKING_SIDE);
    const first = shrink(toGrey(await from.load(signal)), factor);
    const second = shrink(toGrey(await to.load(signal)), factor);
    const toSmall = resizeWarp(1 / factor);
    const sparse = composeWarps(invertWarp(toSmall), fit.motion.warp, toSmall);
    const guess = createGrid(first, GUESS_SPACING, (vertex) => {
      const { x, y } = sparse.forward(vertex);
      return { x: x - vertex.x || 0, y: y - vertex.y || 0 };
    });
    const dense = flow(first, second, guess);
    const transfer: PointMap = (point) => {
      const { x, y } = sampleGrid(dense, toSmall.forward(point));
      return { x: point.x + factor * x, y: point.y + factor * y };
    };
    const flowing = {
      size: { width: from.width, height: from.height },
      pictures: [first, second] as const,
      shrinkFactor: factor,
      transfer,
      spacing: Math.max(factor * dense.spacing, longerSide(from) / MAX_CELLS),
      readout: fit.motion.readout,
      focalPx: focalPx ?? from.focalPx ?? longerSide(from) / 2 / Math.tan(Math.PI / 6),
    };
    return { ...pair, fit: fitFlow(flowing, seed) };
  };
}

/** The stage that fits each pair again. */
export function fitEach<M extends RectifyingMotion>(
  fit: DenseFit<M>,
): OperatorFunction<AlignedPair<RectifyingMotion>, AlignedPair<M>> {
  return createStage(async function* (pairs, signal) {
    for await (const pair of pairs) yield await fit(pair, signal);
  });
}

/** The flow at evenly spaced points that stay in the picture. */
export function latticeOf(pair: FlowingPair): Matches {
  return matchesOnGrid(pair, longerSide(pair.size) / LATTICE_CELLS).filter(
    ({ x1, y1, x2, y2 }) => contains(pair.size, { x: x1, y: y1 }) && contains(pair.size, { x: x2, y: y2 }),
  );
}

/** The match of each vertex of `createGrid(size, spacing)`. */
export function matchesOnGrid({ size, transfer }: FlowingPair, spacing: number): Matches {
  const { columns, rows } = createGrid(size, spacing);
  const coordinates = new Float64Array(4 * columns * rows);
  for (let i = 0; i < columns * rows; i++) {
    const vertex = { x: (i % columns) * spacing, y: Math.floor(i / columns) * spacing };
    const { x, y } = transfer(vertex);
    coordinates.set([vertex.x, vertex.y, x, y], 4 * i);
  }
  return new Matches(coordinates);
}

/** Samples in focal lengths. */
export function calibrate(matches: Matches, { size, readout, focalPx }: FlowingPair): FlowSamples {
  const samples = toFlowSamples(matches, size, readout);
  const scale = poseUnit(size) / focalPx;
  for (const lengths of [samples.x, samples.y, samples.u, samples.v]) {
    for (let i = 0; i < lengths.length; i++) lengths[i] *= scale;
  }
  return samples;
}
