import { median, type Point } from '@rollstitch/core';
import { NormalEquations } from '@rollstitch/math';
import { halfDiagonal, type Link, type View } from './view.ts';

/** Views that depend on a few unknowns each, and on some that they all share. */
export interface ViewModel {
  /** Each view's own unknowns, equally many, at their starting values. Sensible changes are below 1. */
  readonly own: readonly (readonly number[])[];
  readonly shared: readonly number[];
  /** A view from its own unknowns followed by the shared ones. */
  readonly view: (index: number, unknowns: readonly number[]) => View;
  /** What is expected of a view's unknowns, as errors that count like the mean error of a link, in half diagonals. */
  readonly prior: (index: number, unknowns: readonly number[]) => readonly number[];
}

/** A link of a camera that may have travelled. */
export interface BaselineLink extends Link {
  /** The unit vector along which parallax moves the points of the `to` frame. Errors along it count less. */
  readonly baseline?: Point;
}

/** The outcome of {@link adjustViews}. */
export interface Adjusted {
  readonly own: number[][];
  readonly shared: number[];
  readonly views: View[];
}

const MOST_ITERATIONS = 25;
/** The share of the cost that a step must save for another to be tried. */
const LEAST_GAIN = 2e-3;
/** How much an error along a link's baseline counts. */
const BASELINE_WEIGHT = 0.08;
const NUDGE = 1e-6;
/** In half diagonals: errors below this are never taken for outliers, and a smaller change has converged. */
const NOISE = 5e-4;

/** Bundle adjustment: Levenberg-Marquardt on the links' reprojection errors, under a Cauchy loss. */
export function adjustViews(model: ViewModel, links: readonly BaselineLink[]): Adjusted {
  const withViews = (own: number[][], shared: number[]): Adjusted => ({
    own,
    shared,
    views: own.map((unknowns, i) => model.view(i, [...unknowns, ...shared])),
  });
  let state = withViews(
    model.own.map((unknowns) => [...unknowns]),
    [...model.shared],
  );
  const ownCount = model.own[0].length;
  const sharedStart = ownCount * model.own.length;
  const earliest = model.own.map((_, i) => i);
  for (const { from, to } of links) {
    const later = Math.max(from, to);
    earliest[later] = Math.min(earliest[later], from, to);
  }
  const system = new NormalEquations(sharedStart + model.shared.length, (row) =>
    row < sharedStart ? ownCount * earliest[Math.floor(row / ownCount)] : 0,
  );

  let damping = 1e-10;
  let errors = errorsOf(state, links);
  for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    // Each link has its own scale, so one that starts far out, a loop's closure, still pulls.
    const scales = errors.map((list) => Math.max(NOISE, 1.5 * median(list)));
    const before = cost(model, state, errors, scales);
    system.clear();
    linearise(model, state, links, scales, system);
    for (let row = 0; row < system.size; row++) system.add(row, row, damping);
    const step = system.solve();
    if (step) {
      const next = withViews(
        state.own.map((unknowns, i) => unknowns.map((value, k) => value + step[i * ownCount + k])),
        state.shared.map((value, k) => value + step[sharedStart + k]),
      );
      const nextErrors = errorsOf(next, links);
      const gain = 1 - cost(model, next, nextErrors, scales) / before;

      if (gain >= 0) [state, errors, damping] = [next, nextErrors, damping / 10];
      if (Math.abs(gain) < LEAST_GAIN || step.every((change) => Math.abs(change) < NOISE)) break;
      if (gain >= 0) continue;
    }
    damping = Math.max(damping * 30, 1e-7);
  }
  return state;
}

/** In half diagonals, and at most 1: a match that has left its frame is as bad as can be. */
function errorsOf({ views }: Adjusted, links: readonly BaselineLink[]): Float64Array[] {
  return links.map((link) => {
    const [source, target] = [views[link.from], views[link.to]];
    const weigh = weigher(link, target);
    return Float64Array.from(link.matches, ({ x1, y1, x2, y2 }) => {
      const { x, y } = weigh(target.toPixel(source.toRay({ x: x1, y: y1 })), { x: x2, y: y2 });
      return Number.isNaN(x) ? 1 : Math.min(Math.sqrt(x * x + y * y), 1);
    });
  });
}

/** Makes the function that gives the difference of two pixels as it counts, in half diagonals. */
function weigher({ baseline }: BaselineLink, { frame }: View): (a: Point, b: Point) => Point {
  const { x: cos, y: sin } = baseline ?? { x: 1, y: 0 };
  const across = 1 / halfDiagonal(frame);
  const along = baseline ? BASELINE_WEIGHT * across : across;
  return (a, b) => ({
    x: along * (cos * (a.x - b.x) + sin * (a.y - b.y)),
    y: across * (cos * (a.y - b.y) - sin * (a.x - b.x)),
  });
}

function cost(model: ViewModel, { own, shared }: Adjusted, errors: Float64Array[], scales: number[]): number {
  let total = Number.MIN_VALUE;
  errors.forEach((list, i) => {
    for (const error of list) total += (scales[i] ** 2 * Math.log1p((error / scales[i]) ** 2)) / list.length;
  });
  own.forEach((unknowns, i) => {
    for (const error of model.prior(i, [...unknowns, ...shared])) total += error * error;
  });
  return total;
}

/** Adds the links and the priors to the system, with derivatives by finite differences. */
function linearise(
  model: ViewModel,
  { own, shared, views }: Adjusted,
  links: readonly BaselineLink[],
  scales: readonly number[],
  system: NormalEquations,
): void {
  const ownCount = own[0].length;
  const ownColumns = (view: number): number[] => own[view].map((_, k) => view * ownCount + k);
  const sharedColumns = shared.map((_, k) => own.length * ownCount + k);

  const nudgedViews = own.map((unknowns, i) => {
    const all = [...unknowns, ...shared];
    const nudged = all.map((value, k) => all.with(k, value + NUDGE));
    const nudgedPriors = nudged.map((values) => model.prior(i, values));
    model.prior(i, all).forEach((error, row) => {
      const slopes = nudgedPriors.map((errors) => (errors[row] - error) / NUDGE);
      system.addEquation([...ownColumns(i), ...sharedColumns], slopes, -error);
    });
    return nudged.map((values) => model.view(i, values));
  });

  links.forEach((link, i) => {
    const { from, to, matches } = link;
    const weigh = weigher(link, views[to]);
    const columns = [...ownColumns(from), ...ownColumns(to), ...sharedColumns];
    const [slopesX, slopesY] = [new Float64Array(columns.length), new Float64Array(columns.length)];
    for (const { x1, y1, x2, y2 } of matches) {
      const pixel = { x: x1, y: y1 };
      const ray = views[from].toRay(pixel);
      const here = views[to].toPixel(ray);
      const setSlopes = (column: number, nudged: Point): void => {
        const { x, y } = weigh(nudged, here);
        slopesX[column] = x / NUDGE;
        slopesY[column] = y / NUDGE;
      };
      nudgedViews[from].forEach((source, k) => {
        const target = nudgedViews[to][k];
        setSlopes(ownCount + k, target.toPixel(k < ownCount ? ray : source.toRay(pixel)));
        if (k < ownCount) setSlopes(k, views[to].toPixel(source.toRay(pixel)));
      });
      if (slopesX.some(Number.isNaN)) continue;
      const { x: errorX, y: errorY } = weigh({ x: x2, y: y2 }, here);
      const weight = 1 / (1 + (errorX * errorX + errorY * errorY) / scales[i] ** 2) / matches.length;
      system.addEquation(columns, slopesX, errorX, weight);
      system.addEquation(columns, slopesY, errorY, weight);
    }
  });
}
