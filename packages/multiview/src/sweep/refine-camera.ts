import { clamp, median, quantile, type Point } from '@rollstitch/core';
import { NormalEquations, splineWeights } from '@rollstitch/math';
import { addObservations, measureErrors, type Observations, SHARED_COUNT } from './track-equations.ts';
import { SCAN_REACH, type TurningCamera } from './turning-camera.ts';

/** What is believed of an unknown before the footage is heard. A spread of 0 fixes it. */
export interface Belief {
  readonly value: number;
  readonly spread: number;
}

/** Beliefs on the focal length's logarithm, k₁, k₂, and the scan along x and along y. */
export type Beliefs = readonly [Belief, Belief, Belief, Belief, Belief];

/** A camera fitted to matches. */
export interface CameraFit {
  readonly camera: TurningCamera;
  /** The usual reprojection error, in half diagonals. */
  readonly error: number;
  /** The standard errors of the scan. */
  readonly scanUncertainty: Point;
}

/** In half diagonals: the least that tracks are taken to be off by. */
const LEAST_ERROR = 5e-5;
/**
 * Parallax and the lens err alike in every frame, so ten thousand tracks are not ten thousand witnesses.
 * Against the beliefs, and in the uncertainty, they count as this many.
 */
const WITNESSES = 300;
/** The usual third and second differences of the control points, in half diagonals, for which one track answers. */
const USUAL_JERK = 4e-3;
const USUAL_ACCELERATION = 4e-2;
/** Of the tracks of one pair, this many count against the smoothness. */
const WITNESSES_PER_PAIR = 30;

/** The share of a pair's tracks that are taken to lie on the still scene. Their error sets the scale of the loss. */
const SURE_SHARE = 0.3;
/** A pair counts less the worse it fits, through blur or something large that moves, but never less than this. */
const LEAST_TRUST = 0.02;

/** Improves a camera by Gauss-Newton steps, reweighting the matches at each, until it settles. */
export function refineCamera(
  start: TurningCamera,
  observations: readonly Observations[],
  beliefs: Beliefs,
  mostSteps: number,
): CameraFit {
  const system = createSystem(start, observations);
  const matchCount = observations.reduce((count, { errors }) => count + errors.length, 0);
  let fit: CameraFit = { camera: start, error: Infinity, scanUncertainty: { x: Infinity, y: Infinity } };
  for (const pair of observations) measureErrors(start, pair);
  let levels = observations.map(({ errors }) => quantile(errors, SURE_SHARE));
  for (let step = 0; step < mostSteps; step++) {
    const { camera } = fit;
    system.clear();
    // Each pair has its own scale, so one that starts far out, a loop's closure, still pulls.
    const good = Math.max(quantile(levels, 0.25), LEAST_ERROR);
    observations.forEach((pair, i) => {
      const level = Math.max(levels[i], LEAST_ERROR);
      addObservations(system, camera, pair, 3 * level, clamp((good / level) ** 2 || 0, LEAST_TRUST, 1));
    });
    const before = levels;
    levels = observations.map(({ errors }) => quantile(errors, SURE_SHARE));
    const error = clamp(1.4 * median(levels), LEAST_ERROR, 1);
    const variance = error ** 2 * Math.max(1, matchCount / WITNESSES);
    addSmoothness(system, camera, error ** 2 * Math.max(1, matchCount / observations.length / WITNESSES_PER_PAIR));
    addBeliefs(system, camera, beliefs, variance);

    const change = system.solve();
    if (!change?.every(Number.isFinite)) break;
    fit = { camera: moved(camera, change), error, scanUncertainty: scanUncertainty(system, variance) };
    const settled = levels.every((now, i) => now > 0.85 * before[i] - LEAST_ERROR);
    if (settled && change.subarray(-SHARED_COUNT).every((value) => Math.abs(value) < 3e-3)) break;
  }
  return fit;
}

/** A band, with long rows where a loop closes and for the shared unknowns. */
function createSystem({ spline: { knots } }: TurningCamera, observations: readonly Observations[]): NormalEquations {
  const weights = new Float64Array(4);
  const earliest = Array.from({ length: knots.count }, (_, control) => control - 3);
  for (const { fromTime, toTime } of observations) {
    const first = splineWeights(knots, Math.min(fromTime, toTime) - SCAN_REACH, weights);
    for (const time of [fromTime, toTime]) {
      const last = splineWeights(knots, time + SCAN_REACH, weights) + 3;
      for (let control = splineWeights(knots, time - SCAN_REACH, weights); control <= last; control++) {
        earliest[control] = Math.min(earliest[control], first);
      }
    }
  }
  return new NormalEquations(3 * knots.count + SHARED_COUNT, (row) => 3 * (earliest.at(Math.floor(row / 3)) ?? 0));
}

/** Matches cannot see motion that repeats every frame, nor any across blank frames. Smoothness decides those. */
function addSmoothness(system: NormalEquations, { spline: { turns }, focal }: TurningCamera, variance: number): void {
  const logFocal = system.size - SHARED_COUNT;
  const [jerkWeight, accelerationWeight] = [USUAL_JERK, USUAL_ACCELERATION].map(
    (usual) => variance * (focal / usual) ** 2,
  );
  for (let i = 0; i + 1 < turns.length; i++) {
    for (let axis = 0; axis < 3; axis++) {
      const at = 3 * i + axis;
      const acceleration = turns[i + 1][axis] - turns[i][axis];
      system.addEquation([at, at + 3, at + 6, logFocal], [1, -2, 1, acceleration], -acceleration, accelerationWeight);
      if (i + 2 === turns.length) continue;
      const jerk = turns[i + 2][axis] - turns[i + 1][axis] - acceleration;
      system.addEquation([at, at + 3, at + 6, at + 9, logFocal], [-1, 3, -3, 1, jerk], -jerk, jerkWeight);
    }
  }
  // Turning everything at once changes no error: hold the first control point.
  for (let axis = 0; axis < 3; axis++) system.add(axis, axis, 1);
}

function addBeliefs(system: NormalEquations, camera: TurningCamera, beliefs: Beliefs, variance: number): void {
  [Math.log(camera.focal), ...camera.distortion, camera.scan.x, camera.scan.y].forEach((now, k) => {
    const { value, spread } = beliefs[k];
    system.addEquation([system.size - SHARED_COUNT + k], [1], value - now, spread > 0 ? variance / spread ** 2 : 1e12);
  });
}

function moved({ spline, focal, distortion, scan }: TurningCamera, change: Float64Array): TurningCamera {
  // A step that would change the focal length by more than a third is beyond what the linearisation can tell.
  const share = Math.min(1, 0.3 / Math.abs(change[change.length - SHARED_COUNT]));
  const step = change.map((value) => share * value);
  const [logFocal, k1, k2, scanX, scanY] = step.subarray(-SHARED_COUNT);
  return {
    spline: spline.nudged(step),
    focal: focal * Math.exp(logFocal),
    // Within these limits the lens cannot fold the picture.
    distortion: [clamp(distortion[0] + k1, -0.15, 1), clamp(distortion[1] + k2, -0.08, 1)],
    scan: { x: clamp(scan.x + scanX, -1.1, 1.1), y: clamp(scan.y + scanY, -1.1, 1.1) },
  };
}

/** The scan's unknowns come last, so the last corner of the solved system's factor gives their covariance. */
function scanUncertainty({ size, matrix, rowOffset }: NormalEquations, variance: number): Point {
  const xx = matrix[rowOffset[size - 2] + size - 2];
  const [yx, yy] = matrix.subarray(-2);
  return { x: Math.sqrt(variance * (1 + (yx / yy) ** 2)) / xx, y: Math.sqrt(variance) / yy };
}
