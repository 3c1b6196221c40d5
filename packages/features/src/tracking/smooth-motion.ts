import { centreOf, mean, type Match, type Point, type PointMap, type Size } from '@rollstitch/core';
import { NormalEquations } from '@rollstitch/math';

/** The terms 1, x, y, x², xy and y², which cover a turning camera with a rolling shutter. */
const TERMS = [0, 1, 2, 3, 4, 5];
/** Holds the higher terms at zero where few tracks, or tracks in one corner, leave them open. */
const RIDGE = [1e-9, 1e-3, 1e-3, 0.02, 0.02, 0.02];
/**
 * Two ways to fit. Each starts from the largest group of tracks whose flows differ by less than `strain` times the way
 * between them, and reweighs at each scale in turn. The lenient one follows strong shear; the strict one does not bend
 * towards a large moving object.
 */
const LENIENT = { strain: 0.25, scalesPx: [16, 8, 4, 2] };
const STRICT = { strain: 0.02, scalesPx: [1, 1, 1] };
/** The scale at which the two are compared. */
const JUDGING_PX = 1;
/** A strict fit to a smaller share of the tracks describes one surface, and runs wild beyond it. */
const MAJORITY = 0.5;

/** A track's place as the values of the terms, and what it moved beyond the base. */
interface Sample {
  readonly terms: readonly number[];
  readonly remainder: Point;
}

/** The coefficients of the terms, for x and for y. */
type Quadratic = readonly Float64Array[];

const NO_MOTION: Quadratic = [new Float64Array(TERMS.length), new Float64Array(TERMS.length)];

/** What a track moved beyond what `motion` says. */
export function remainderOf({ x1, y1, x2, y2 }: Match, motion: PointMap): Point {
  const expected = motion({ x: x1, y: y1 });
  return { x: x2 - expected.x, y: y2 - expected.y };
}

/** `base` plus the quadratic that best explains the largest group of the tracks. It guides tracking and no more. */
export function fitSmoothMotion(tracks: readonly Match[], base: PointMap, size: Size): PointMap {
  if (tracks.length === 0) return base;
  const centre = centreOf(size);
  const scale = 2 / Math.max(size.width, size.height);
  const samples = tracks.map((track): Sample => {
    const u = (track.x1 - centre.x) * scale;
    const v = (track.y1 - centre.y) * scale;
    return { terms: [1, u, v, u * u, u * v, v * v], remainder: remainderOf(track, base) };
  });
  const [lenient, strict] = [LENIENT, STRICT].map(({ strain, scalesPx }) =>
    scalesPx.reduce(
      (quadratic, scalePx) => fit(samples, weigh(samples, quadratic, scalePx)),
      fit(samples, largestGroup(samples, strain / scale)),
    ),
  );
  const support = (quadratic: Quadratic): number => mean(weigh(samples, quadratic, JUDGING_PX));
  const [p, q] = support(strict) > Math.max(support(lenient), MAJORITY) ? strict : lenient;
  return (point) => {
    const u = (point.x - centre.x) * scale;
    const v = (point.y - centre.y) * scale;
    const { x, y } = base(point);
    return { x: x + evaluate(p, u, v), y: y + evaluate(q, u, v) };
  };
}

/** The square of a vector's length. */
export function squaredLength({ x, y }: Point): number {
  return x * x + y * y;
}

function evaluate(c: Float64Array, u: number, v: number): number {
  return c[0] + u * (c[1] + u * c[3] + v * c[4]) + v * (c[2] + v * c[5]);
}

function fit(samples: readonly Sample[], weights: readonly number[]): Quadratic {
  const system = new NormalEquations(TERMS.length);
  const rightSideOfY = new Float64Array(TERMS.length);
  for (const term of TERMS) system.add(term, term, RIDGE[term]);
  samples.forEach(({ terms, remainder }, i) => {
    system.addEquation(TERMS, terms, remainder.x, weights[i]);
    for (const term of TERMS) rightSideOfY[term] += weights[i] * terms[term] * remainder.y;
  });
  const ofX = system.solve();
  return ofX ? [ofX, system.solveAgain(rightSideOfY)] : NO_MOTION;
}

/** Geman-McClure weights. */
function weigh(samples: readonly Sample[], [p, q]: Quadratic, scalePx: number): number[] {
  return samples.map(({ terms, remainder }) => {
    const dx = remainder.x - evaluate(p, terms[1], terms[2]);
    const dy = remainder.y - evaluate(q, terms[1], terms[2]);
    return 1 / (1 + (dx * dx + dy * dy) / scalePx ** 2) ** 2;
  });
}

/** 1 for each sample that moves like the one that the most move like, and 0 for the others. */
function largestGroup(samples: readonly Sample[], strain: number): number[] {
  const alike = (a: Sample, b: Sample): number => {
    const apart = (a.terms[1] - b.terms[1]) ** 2 + (a.terms[2] - b.terms[2]) ** 2;
    return (a.remainder.x - b.remainder.x) ** 2 + (a.remainder.y - b.remainder.y) ** 2 <= strain ** 2 * apart ? 1 : 0;
  };
  const counts = samples.map((a) => samples.reduce((count, b) => count + alike(a, b), 0));
  const leader = samples[counts.indexOf(Math.max(...counts))];
  return samples.map((sample) => alike(leader, sample));
}
