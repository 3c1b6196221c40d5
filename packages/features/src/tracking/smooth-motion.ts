import { centreOf, type Match, type Point, type PointMap, type Size } from '@rollstitch/core';
import { gemanMcClureLoss, NormalEquations, type Loss } from '@rollstitch/math';

/** The terms 1, x, y, x², xy and y², which cover a turning camera with a rolling shutter. */
const TERMS = [0, 1, 2, 3, 4, 5];
/** Holds the higher terms at zero where few tracks, or tracks in one corner, leave them open. */
const RIDGE = [1e-9, 1e-3, 1e-3, 0.02, 0.02, 0.02];
/**
 * Two ways to fit. Each starts from the largest group of tracks whose flows differ by less than `strain` times the way
 * between them, and reweighs at each scale in pixels in turn. The lenient one follows strong shear; the strict one does
 * not bend towards a large moving object.
 */
const LENIENT = { strain: 0.25, losses: [16, 8, 4, 2].map(gemanMcClureLoss) };
const STRICT = { strain: 0.02, losses: [1, 1, 1].map(gemanMcClureLoss) };
/** The loss by which the two are compared. */
const JUDGING = gemanMcClureLoss(1);
/** A strict fit to a smaller share of the tracks describes one surface, and runs wild beyond it. */
const MAJORITY = 0.5;

/** A track's place in half sides from the centre, and what it moved beyond the base. */
interface Sample {
  readonly u: number;
  readonly v: number;
  readonly dx: number;
  readonly dy: number;
}

/** A smooth flow in pixels: the coefficients of the terms, for x and for y. */
export type Quadratic = readonly [Float64Array, Float64Array];

/** No flow. */
export const NO_FLOW: Quadratic = [new Float64Array(TERMS.length), new Float64Array(TERMS.length)];

const system = new NormalEquations(TERMS.length);

/** What a track moved beyond what `motion` says. */
export function remainderOf({ x1, y1, x2, y2 }: Match, motion: PointMap): Point {
  const expected = motion({ x: x1, y: y1 });
  return { x: x2 - expected.x, y: y2 - expected.y };
}

/** The quadratic that best explains what the largest group of tracks moves beyond `base`. It guides tracking, no more. */
export function fitQuadratic(tracks: readonly Match[], base: PointMap, size: Size): Quadratic {
  if (tracks.length === 0) return NO_FLOW;
  const centre = centreOf(size);
  const scale = 2 / Math.max(size.width, size.height);
  const samples = tracks.map((track): Sample => {
    const { x, y } = remainderOf(track, base);
    return { u: (track.x1 - centre.x) * scale, v: (track.y1 - centre.y) * scale, dx: x, dy: y };
  });
  const [lenient, strict] = [LENIENT, STRICT].map(({ strain, losses }) =>
    losses.reduce(
      (quadratic, loss) => fit(samples, (sample) => weigh(sample, quadratic, loss)),
      fit(samples, largestGroup(samples, strain / scale)),
    ),
  );
  const support = (quadratic: Quadratic): number =>
    samples.reduce((sum, sample) => sum + weigh(sample, quadratic, JUDGING), 0) / samples.length;
  return support(strict) > Math.max(support(lenient), MAJORITY) ? strict : lenient;
}

/** `base` plus a quadratic, over a picture of the given size. */
export function addQuadratic(base: PointMap, [p, q]: Quadratic, size: Size): PointMap {
  const centre = centreOf(size);
  const scale = 2 / Math.max(size.width, size.height);
  return (point) => {
    const u = (point.x - centre.x) * scale;
    const v = (point.y - centre.y) * scale;
    const { x, y } = base(point);
    return { x: x + evaluate(p, u, v), y: y + evaluate(q, u, v) };
  };
}

function evaluate(c: Float64Array, u: number, v: number): number {
  return c[0] + u * (c[1] + u * c[3] + v * c[4]) + v * (c[2] + v * c[5]);
}

function fit(samples: readonly Sample[], weightOf: (sample: Sample) => number): Quadratic {
  const rightSideOfY = new Float64Array(TERMS.length);
  system.clear();
  for (const term of TERMS) system.add(term, term, RIDGE[term]);
  for (const sample of samples) {
    const { u, v, dx, dy } = sample;
    const terms = [1, u, v, u * u, u * v, v * v];
    const weight = weightOf(sample);
    system.addEquation(TERMS, terms, dx, weight);
    for (let term = 0; term < terms.length; term++) rightSideOfY[term] += weight * terms[term] * dy;
  }
  const ofX = system.solve();
  return ofX ? [ofX, system.solveAgain(rightSideOfY)] : NO_FLOW;
}

function weigh({ u, v, dx, dy }: Sample, quadratic: Quadratic, loss: Loss): number {
  return loss.weight((dx - evaluate(quadratic[0], u, v)) ** 2 + (dy - evaluate(quadratic[1], u, v)) ** 2);
}

/** A weight of 1 for each sample that moves like the one that the most move like, and 0 for the others. */
function largestGroup(samples: readonly Sample[], strain: number): (sample: Sample) => number {
  const alike = (a: Sample, b: Sample): number =>
    (a.dx - b.dx) ** 2 + (a.dy - b.dy) ** 2 <= strain ** 2 * ((a.u - b.u) ** 2 + (a.v - b.v) ** 2) ? 1 : 0;
  const counts = samples.map((a) => samples.reduce((count, b) => count + alike(a, b), 0));
  const leader = samples[counts.indexOf(Math.max(...counts))];
  return (sample) => alike(leader, sample);
}
