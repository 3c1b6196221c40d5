import { halfSide } from '@rollstitch/camera';
import { mean, median, quantile, type Point } from '@rollstitch/core';
import { cauchyLoss, minimise, NormalEquations, type Loss } from '@rollstitch/math';
import type { Link, View } from './view.ts';

/** Views that depend on a few unknowns each, and on some that they all share. Sensible changes are below 1. */
export interface ViewModel<V extends View = View> {
  /** Each view's own unknowns, equally many, at their starting values. */
  readonly own: readonly (readonly number[])[];
  /** The shared unknowns at their starting values. Each is expected to lie within its `spreads` of 0. */
  readonly shared: readonly number[];
  readonly spreads: readonly number[];
  readonly view: (index: number, own: readonly number[], shared: readonly number[]) => V;
  /** What is expected of a view's own unknowns, as errors that count like the mean error of a link, in half sides. */
  readonly prior: (index: number, own: readonly number[]) => readonly number[];
}

/** A link, and how far it is believed. */
export interface WeightedLink extends Link {
  /** For matches that were predicted, and so tell nothing of the noise. Measured ones have none, and count 1. */
  readonly weight?: number;
  /** The unit vector along which parallax moves the points of the `to` frame. Errors along it count less. */
  readonly baseline?: Point;
}

/** A model at the least cost, from where it can be adjusted again. */
export interface Adjusted<V extends View = View> extends ViewModel<V> {
  readonly views: readonly V[];
  /** The standard error of a shared unknown. Parallax errs alike all over a link, so each counts as one measurement. */
  readonly errorOf: (shared: number) => number;
}

interface State<V extends View> extends Pick<Adjusted<V>, 'own' | 'shared' | 'views'> {
  /** Of each link's matches, in half sides. */
  readonly errors: readonly Float64Array[];
}

/** What the errors are judged by during one step. */
interface Scales {
  /** Each link's loss, and the weight of one of its matches. */
  readonly losses: readonly Loss[];
  readonly weights: readonly number[];
  readonly isDoubtful: boolean;
  /** The usual error of a measured link, in half sides. The truer the links, the less the spreads count. */
  readonly noise: number;
}

const MOST_ITERATIONS = 25;
/** How much an error along a link's baseline counts. More bends a mosaic to its parallax. */
const BASELINE_WEIGHT = 0.08;
/** The step of the finite differences. */
const NUDGE = 1e-6;
/** In half sides: errors below this are never taken for outliers, and a smaller change has converged. */
const NOISE = 3e-4;
/** A link whose errors are more than this many times the usual ones counts by their inverse variance. */
const DOUBTFUL = 2;
/** In half sides: what a match counts that has left the lens's view. */
const MOST_ERROR = 3;

/** Bundle adjustment: Levenberg-Marquardt on the links' reprojection errors, under a Cauchy loss. */
export function adjustViews<V extends View>(model: ViewModel<V>, links: readonly WeightedLink[]): Adjusted<V> {
  const stateOf = (own: ViewModel['own'], shared: ViewModel['shared']): State<V> => {
    const views = own.map((unknowns, i) => model.view(i, unknowns, shared));
    return { own, shared, views, errors: links.map((link) => errorsOf(views, link)) };
  };
  const ownCount = model.own[0].length;
  const sharedStart = ownCount * model.own.length;
  const earliest = model.own.map((_, i) => i);
  for (const { from, to } of links) earliest[Math.max(from, to)] = Math.min(earliest[Math.max(from, to)], from, to);
  const system = new NormalEquations(sharedStart + model.shared.length, (row) =>
    row < sharedStart ? ownCount * earliest[Math.floor(row / ownCount)] : 0,
  );

  let scales: Scales;
  const linearise = (state: State<V>, doubts: boolean): void => {
    scales = scalesOf(state, links, doubts);
    addPriors(system, model, state, scales);
    addLinks(system, model, state, links, scales);
  };
  const descend = (start: State<V>, doubts: boolean): State<V> =>
    minimise<State<V>>(
      {
        system,
        linearise: (state) => linearise(state, doubts),
        move: ({ own, shared }, step) =>
          stateOf(
            own.map((unknowns, i) => unknowns.map((value, k) => value + step[i * ownCount + k])),
            shared.map((value, k) => value + step[sharedStart + k]),
          ),
        cost: (state) => costOf(model, state, scales),
        settled: (step) => step.every((change) => Math.abs(change) < NOISE),
      },
      start,
      MOST_ITERATIONS,
    );
  // At first a link may be far out only because it closes a loop. Once all have pulled, one that still is, is doubted.
  const closed = descend(stateOf(model.own, model.shared), false);
  const best = scalesOf(closed, links, true).isDoubtful ? descend(closed, true) : closed;
  const errorOf = (shared: number): number => {
    // The last step's factor may be damped, and would seem too sure.
    system.clear();
    linearise(best, true);
    return system.solve() ? scales.noise * Math.sqrt(system.varianceOf(sharedStart + shared)) : Infinity;
  };
  return { ...model, own: best.own, shared: best.shared, views: best.views, errorOf };
}

function errorsOf(views: readonly View[], link: WeightedLink): Float64Array {
  const [source, target] = [views[link.from], views[link.to]];
  const weigh = weigher(link, target);
  return Float64Array.from(link.matches, ({ x1, y1, x2, y2 }) => {
    const { x, y } = weigh(target.toPixel(source.toRay({ x: x1, y: y1 })), { x: x2, y: y2 });
    return Number.isNaN(x) ? MOST_ERROR : Math.min(Math.sqrt(x * x + y * y), MOST_ERROR);
  });
}

/** Makes the function that gives the difference of two pixels as it counts, in half sides. */
function weigher({ baseline }: WeightedLink, { frame }: View): (a: Point, b: Point) => Point {
  const { x: cos, y: sin } = baseline ?? { x: 1, y: 0 };
  const across = 1 / halfSide(frame);
  const along = baseline ? BASELINE_WEIGHT * across : across;
  return (a, b) => ({
    x: along * (cos * (a.x - b.x) + sin * (a.y - b.y)),
    y: across * (cos * (a.y - b.y) - sin * (a.x - b.x)),
  });
}

/** Each link has its own scale. It goes by the best quarter of the matches, since something that moves may have most. */
function scalesOf({ errors }: State<View>, links: readonly WeightedLink[], doubts: boolean): Scales {
  const scales = errors.map((list) => Math.max(NOISE, 2.3 * quantile(list, 0.25) || 0));
  const noise = median(scales.filter((_, i) => links[i].weight === undefined)) || mean(scales) || NOISE;
  const trusts = scales.map((scale) => (doubts ? Math.min(1, ((DOUBTFUL * noise) / scale) ** 2) : 1));
  return {
    losses: scales.map(cauchyLoss),
    weights: links.map(({ weight = 1, matches }, i) => (weight * trusts[i]) / matches.length),
    noise,
    isDoubtful: trusts.some((trust) => trust < 1),
  };
}

function costOf(model: ViewModel, state: State<View>, scales: Scales): number {
  let total = 0;
  state.errors.forEach((list, i) => {
    for (const error of list) total += scales.weights[i] * scales.losses[i].cost(error * error);
  });
  state.own.forEach((unknowns, i) => {
    for (const error of model.prior(i, unknowns)) total += error * error;
  });
  return state.shared.reduce((sum, value, k) => sum + ((scales.noise * value) / model.spreads[k]) ** 2, total);
}

function nudged(unknowns: readonly number[]): number[][] {
  return unknowns.map((value, k) => unknowns.with(k, value + NUDGE));
}

function addPriors(system: NormalEquations, model: ViewModel, { own, shared }: State<View>, { noise }: Scales): void {
  own.forEach((unknowns, i) => {
    const columns = unknowns.map((_, k) => i * unknowns.length + k);
    const nudgedErrors = nudged(unknowns).map((values) => model.prior(i, values));
    model.prior(i, unknowns).forEach((error, row) => {
      const derivatives = nudgedErrors.map((errors) => (errors[row] - error) / NUDGE);
      system.addEquation(columns, derivatives, -error);
    });
  });
  shared.forEach((value, k) =>
    system.addEquation([system.size - shared.length + k], [1], -value, (noise / model.spreads[k]) ** 2),
  );
}

/** A row of the Jacobian holds the unknowns of `from`, those of `to`, and the shared ones. */
function addLinks(
  system: NormalEquations,
  model: ViewModel,
  { own, shared, views }: State<View>,
  links: readonly WeightedLink[],
  { losses, weights }: Scales,
): void {
  const ownColumns = (view: number): number[] => own[view].map((_, k) => view * own[view].length + k);
  const sharedColumns = shared.map((_, k) => system.size - shared.length + k);
  const byOwn = own.map((unknowns, i) => nudged(unknowns).map((values) => model.view(i, values, shared)));
  const byShared = own.map((unknowns, i) => nudged(shared).map((values) => model.view(i, unknowns, values)));

  links.forEach((link, i) => {
    const { from, to, matches } = link;
    const weigh = weigher(link, views[to]);
    const columns = Int32Array.of(...ownColumns(from), ...ownColumns(to), ...sharedColumns);
    const [rowX, rowY] = [new Float64Array(columns.length), new Float64Array(columns.length)];
    for (const { x1, y1, x2, y2 } of matches) {
      const pixel = { x: x1, y: y1 };
      const ray = views[from].toRay(pixel);
      const here = views[to].toPixel(ray);
      let column = 0;
      const differentiate = (there: Point): void => {
        const { x, y } = weigh(there, here);
        rowX[column] = x / NUDGE;
        rowY[column++] = y / NUDGE;
      };
      for (const source of byOwn[from]) differentiate(views[to].toPixel(source.toRay(pixel)));
      for (const target of byOwn[to]) differentiate(target.toPixel(ray));
      byShared[from].forEach((source, k) => differentiate(byShared[to][k].toPixel(source.toRay(pixel))));
      if (rowX.includes(NaN)) continue;
      const { x, y } = weigh({ x: x2, y: y2 }, here);
      const share = weights[i] * losses[i].weight(x * x + y * y);
      system.addEquation(columns, rowX, x, share);
      system.addEquation(columns, rowY, y, share);
    }
  });
}
