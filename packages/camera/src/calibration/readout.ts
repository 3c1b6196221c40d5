import { clamp, mean, type Readout, type ReadoutDirection, type ReadoutEstimate } from '@rollstitch/core';
import { fitPaths, type CameraModel, type PathFit, type Stretch } from '../fit/fit-path.ts';

/** An axis of the picture, by the directions of a positive and of a negative ratio along it. */
type Axis = readonly [ReadoutDirection, ReadoutDirection];
const AXES: readonly Axis[] = [
  ['down', 'up'],
  ['right', 'left'],
];

/** The ratios of the survey. Closer ones cost time; the valley of the cost is wider than their spacing. */
const [NEAR, FAR] = [0.4, 0.8];
/** The ratios that are tried on a vibration. Its tones are pure only close to the true ratio, or to an alias of it. */
const TONE_RATIOS = Array.from({ length: 14 }, (_, i) => 0.2 + 0.06 * i);
/** The steps over which the cost's slope and curvature are taken, on the way down to its floor. */
const DESCENT_STEPS = { calm: [0.15, 0.05, 0.02], vibrating: [0.02] };
const MOST_MOVES = 6;
/** Where the cost rises by less than this share over a step, a parabola fits it, and a finer step would tell no more. */
const SMOOTH_RISE = 0.03;
/** Rounds of each fit, and of those in which a vibration's tones are learnt. */
const [ROUNDS, ROUNDS_WITH_TONES] = [2, 4];
/** A ratio is believed if those 0.8 away cost this share more, as does any other direction, ... */
const [LEAST_RISE, LEAST_LEAD] = [0.025, 0.02];
/** ... and if the links agree on it to this standard error. */
const MOST_UNCERTAINTY = 0.1;
/** No rolling shutter is this quick; a smaller estimate, or one within its error of zero, means a global one. */
const LEAST_RATIO = 0.08;

/** A readout at or near the floor of the cost. */
interface Valley {
  readonly axis: Axis;
  /** Negative for the axis's second direction. */
  readonly ratio: number;
}

interface Trial extends Valley {
  readonly cost: number;
}

/** The readout of a signed ratio along an axis. */
function readoutAt({ axis: [positive, negative], ratio }: Valley): Readout {
  return { ratio: Math.abs(ratio), direction: ratio < 0 ? negative : positive };
}

/** The best of a few ratios along each axis, or that of a given direction, if it stands out. Only shake makes it. */
export function surveyReadouts(
  stretches: readonly Stretch[],
  model: CameraModel,
  direction?: ReadoutDirection,
): Readout | undefined {
  const axes = AXES.filter((axis) => !direction || axis.includes(direction));
  const tryOut = (axis: Axis, ratio: number, rounds = ROUNDS): Trial => {
    const cost = meanLogCost(fitUnder(stretches, model, { axis, ratio }, rounds).costs());
    return { axis, ratio, cost };
  };
  const trials = [tryOut(axes[0], 0), ...axes.flatMap((axis) => [-NEAR, NEAR].map((ratio) => tryOut(axis, ratio)))];
  const near = lowest(trials);
  trials.push(...[-FAR, FAR].map((ratio) => tryOut(near.axis, ratio)));
  const best = lowest(trials);
  const standsOut = trials.every(({ axis, ratio, cost }) => {
    if (axis !== best.axis) return best.ratio === 0 || cost - best.cost > LEAST_LEAD;
    return Math.abs(ratio - best.ratio) < 1.5 * NEAR || cost - best.cost > LEAST_RISE;
  });
  if (!model.vibrates || best.ratio === 0) return standsOut ? readoutAt(best) : undefined;
  const tones = TONE_RATIOS.map((ratio) => tryOut(best.axis, Math.sign(best.ratio) * ratio, ROUNDS_WITH_TONES));
  return readoutAt(lowest(tones));
}

function lowest(trials: readonly Trial[]): Trial {
  return trials.reduce((best, trial) => (trial.cost < best.cost ? trial : best));
}

/**
 * The readout at the floor of the valley that the model's lies in, by Newton's method, if the links agree on it.
 * The scatter of the links' own slopes gives its standard error.
 */
export function descendToReadout(start: readonly Stretch[], model: CameraModel): ReadoutEstimate | undefined {
  const { direction } = model.readout;
  const axis = AXES[AXES[0].includes(direction) ? 0 : 1];
  const valley = { axis, ratio: direction === axis[0] ? model.readout.ratio : -model.readout.ratio };
  const [steps, rounds] = model.vibrates ? [DESCENT_STEPS.vibrating, ROUNDS_WITH_TONES] : [DESCENT_STEPS.calm, ROUNDS];
  let [stretches, ratio, uncertainty] = [fitUnder(start, model, valley).stretches, valley.ratio, Infinity];
  for (let level = 0, moves = 0; level < steps.length && moves < MOST_MOVES; moves++) {
    const step = steps[level];
    const fits = [-step, 0, step].map((offset) => fitUnder(stretches, model, { axis, ratio: ratio + offset }, rounds));
    const costs = fits.map((fit) => fit.costs());
    // Each stretch has its own noise, so its costs count relative to their mean.
    const [below, here, above] = costs.map((ofFit) =>
      ofFit.flatMap((links, s) => links.map((cost) => cost / mean(costs[1][s]))),
    );
    const slopes = here.map((_, i) => (above[i] - below[i]) / (2 * step));
    const slope = mean(slopes);
    const curvature = (mean(above) - 2 * mean(here) + mean(below)) / step ** 2;
    stretches = fits[1].stretches;
    if (!(Math.abs(slope) < curvature * step)) {
      ratio -= Math.sign(slope) * step || 0;
      continue;
    }
    ratio -= slope / curvature;
    uncertainty = Math.sqrt(mean(slopes.map((each) => (each - slope) ** 2)) / (slopes.length - 1)) / curvature;
    level = (curvature * step ** 2) / 2 < SMOOTH_RISE ? Infinity : level + 1;
  }
  if (!(uncertainty < MOST_UNCERTAINTY)) return undefined;
  const isGlobal = Math.abs(ratio) < Math.max(LEAST_RATIO, 2 * uncertainty);
  return { ...readoutAt({ axis, ratio: isGlobal ? 0 : clamp(ratio, -1, 1) }), source: 'estimated', uncertainty };
}

function fitUnder(stretches: readonly Stretch[], model: CameraModel, trial: Valley, rounds = ROUNDS): PathFit {
  return fitPaths(stretches, { ...model, readout: readoutAt(trial) }, rounds);
}

/** Differences of this are shares of the cost. A stretch counts by its number of links. */
function meanLogCost(costs: readonly number[][]): number {
  return mean(costs.flatMap((links) => links.map(() => Math.log(mean(links)))));
}
