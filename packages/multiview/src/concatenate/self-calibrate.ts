import { halfSide, project, sensorWarp, unproject, USUAL_LENS } from '@rollstitch/camera';
import type { AlignedPair, Frame, Lens, Matches, Point } from '@rollstitch/core';
import { huberLoss, mean, minimise, NormalEquations, transform, transpose, type Matrix3 } from '@rollstitch/math';
import { rotationBetween } from '../views/rotation.ts';
import type { View } from '../views/view.ts';

/** The lens of each frame. */
export type Lenses = (frame: Frame) => Lens;

/** The logarithm of a factor on the focal lengths that are stated or usual, and the distortion d₁. */
type Unknowns = readonly [logFocal: number, distortion: number];

/** More pairs, and more matches of each, average out more shake, and cost time. */
const [MOST_PAIRS, MOST_MATCHES] = [60, 50];
/** The starts that are tried: from a third of the usual focal length to eight times it. */
const STARTS = Array.from({ length: 12 }, (_, i) => 0.3 * (i - 4));
/** In half sides: a longer lens cannot be told from a camera that travels. */
const LONGEST_FOCAL = 9;
/** In half sides: larger errors are parallax or the rolling shutter, and count by their distance. */
const { cost, weight } = huberLoss(0.001);
/** How far each unknown is expected from 0, and the focal length's where the files state it. */
const [FOCAL_SPREAD, STATED_SPREAD, DISTORTION_SPREAD] = [1, 0.05, 0.05];
/** The errors of one pair are mostly shared, so they count as this many. More trusts the matches over the priors. */
const ERRORS_PER_PAIR = 5;
/** A focal length counts as estimated below this standard error. */
const MOST_UNCERTAINTY = 0.1;
const NUDGE = 1e-5;

/** The lenses under which the pairs' inliers are most nearly those of a turning camera. None if it travels. */
export function selfCalibrate(pairs: readonly AlignedPair[]): Lenses | undefined {
  const fitted = pairs.flatMap(({ from, to, fit }) => (fit.ok ? [{ from, to, inliers: fit.inliers }] : []));
  if (fitted.length === 0) return undefined;
  const samples = fitted
    .filter((_, i) => i % Math.ceil(fitted.length / MOST_PAIRS) === 0)
    .map(({ from, to, inliers }) => ({ from, to, matches: fewOf(inliers) }));
  const stated = samples.every(({ from, to }) => from.focalPx !== undefined && to.focalPx !== undefined);
  const lensesOf =
    ([logFocal, distortion]: Unknowns, source: Lens['source'] = 'assumed'): Lenses =>
    (frame) => ({
      ...USUAL_LENS,
      focal: Math.exp(logFocal) * (frame.focalPx === undefined ? USUAL_LENS.focal : frame.focalPx / halfSide(frame)),
      distortion: [distortion],
      source,
    });
  const errorsAt = (unknowns: Unknowns): Point[] => samples.flatMap((pair) => turningErrors(lensesOf(unknowns), pair));
  const misfitAt = (unknowns: Unknowns): number => mean(errorsAt(unknowns).map(({ x, y }) => cost(x * x + y * y)));

  const misfits = STARTS.map((logFocal) => misfitAt([logFocal, 0]));
  const best = STARTS[misfits.indexOf(Math.min(...misfits))];
  if (!(lensesOf([best, 0])(samples[0].from).focal < LONGEST_FOCAL)) return undefined;

  const spreads = [stated ? STATED_SPREAD : FOCAL_SPREAD, DISTORTION_SPREAD];
  const system = new NormalEquations(2);
  const found = minimise<Unknowns>(
    {
      system,
      linearise: (unknowns) => {
        const [errors, byFocal, byDistortion] = [
          [0, 0],
          [NUDGE, 0],
          [0, NUDGE],
        ].map(([a, b]) => errorsAt([unknowns[0] + a, unknowns[1] + b]));
        const total = errors.reduce((sum, { x, y }) => sum + cost(x * x + y * y), Number.EPSILON);
        errors.forEach((error, i) => {
          const share = (weight(error.x ** 2 + error.y ** 2) * ERRORS_PER_PAIR * samples.length) / total;
          for (const axis of ['x', 'y'] as const) {
            const jacobian = [byFocal[i], byDistortion[i]].map((nudged) => (nudged[axis] - error[axis]) / NUDGE);
            system.addEquation([0, 1], jacobian, -error[axis], share);
          }
        });
        spreads.forEach((spread, i) => system.addEquation([i], [1], -unknowns[i], spread ** -2));
      },
      move: ([logFocal, distortion], step) => [logFocal + step[0], distortion + step[1]],
      settled: (step) => step.every((change) => Math.abs(change) < 1e-4),
    },
    [stated ? 0 : best, 0],
    10,
  );
  return lensesOf(found, system.varianceOf(0) < MOST_UNCERTAINTY ** 2 ? 'estimated' : 'assumed');
}

/** At most {@link MOST_MATCHES} of the matches, evenly spread through their list. */
export function fewOf(matches: Matches): Matches {
  const stride = Math.ceil(matches.length / MOST_MATCHES);
  return matches.filter((_, i) => i % stride === 0);
}

/** The rotation that best takes the rays of `to` onto those of `from`, each in its stored picture's axes. */
export function turnBetween(lensOf: Lenses, from: Frame, to: Frame, matches: Matches): Matrix3 {
  const raysOf = (frame: Frame): View['toRay'] => {
    const [lens, sensor] = [lensOf(frame), sensorWarp(frame)];
    return (pixel) => unproject(lens, sensor.forward(pixel));
  };
  return rotationBetween(raysOf(from), raysOf(to), matches);
}

/** What the best rotation leaves of each match, in half sides. One that it loses counts as a whole half side. */
function turningErrors(lensOf: Lenses, { from, to, matches }: Omit<AlignedPair, 'fit'>): Point[] {
  const turn = transpose(turnBetween(lensOf, from, to, matches));
  const [first, second, firstLens, secondLens] = [sensorWarp(from), sensorWarp(to), lensOf(from), lensOf(to)];
  return Array.from(matches, ({ x1, y1, x2, y2 }) => {
    const { x, y } = project(secondLens, transform(turn, unproject(firstLens, first.forward({ x: x1, y: y1 }))));
    const seen = second.forward({ x: x2, y: y2 });
    return Number.isNaN(x) ? { x: 1, y: 0 } : { x: x - seen.x, y: y - seen.y };
  });
}
