import { clamp, mean } from '@rollstitch/core';
import type { Readout, ReadoutDirection, ReadoutEstimate, ReadoutOptions, Size } from '@rollstitch/core';
import { ASSUMED_READOUT_RATIO, resolveReadout } from '@rollstitch/core/internal';
import { fitPath, type Link } from './fit-path.ts';
import { linkExposures } from './links.ts';
import { shakiestStretches } from './shaky-stretches.ts';
import type { Shot } from './shots.ts';

/** An axis of the picture, by the directions of a positive and of a negative ratio along it. */
type Axis = readonly [ReadoutDirection, ReadoutDirection];
const AXES: readonly Axis[] = [
  ['down', 'up'],
  ['right', 'left'],
];

interface Stretch {
  readonly size: Size;
  readonly links: readonly Link[];
}

const STRETCH_LINKS = 16;
/** How many stretches, and tracks of each link, serve to find the valley of the cost and to find its floor. */
const SURVEY = { stretches: 4, tracks: 120, ratios: [-0.9, -0.6, -0.3, 0, 0.3, 0.6, 0.9] };
const DESCENT = { stretches: 8, tracks: 240, steps: [0.15, 0.05] };
const ROUNDS = 2;

/** A ratio is believed if those 0.6 away cost this share more, as does any other direction, ... */
const MIN_RISE = 0.025;
const MIN_LEAD = 0.02;
/** ... and if the links agree on it to this standard error. */
const MAX_UNCERTAINTY = 0.1;
/** No rolling shutter is this quick; a smaller estimate, or one within its error of zero, means a global one. */
const LEAST_RATIO = 0.08;

/**
 * The readout under which one smooth trajectory explains the tracks best, unless the options give it.
 * Only shake shows it: under steady motion the cost is flat, and the result is an assumption.
 */
export function estimateReadout(shots: readonly Shot[], options: ReadoutOptions): ReadoutEstimate {
  const fallback = resolveReadout(options, ASSUMED_READOUT_RATIO);
  if (fallback.source === 'given') return fallback;
  const shaky = shakiestStretches(shots, DESCENT.stretches, STRETCH_LINKS);
  if (shaky.length === 0) return fallback;
  const prepare = (count: number, tracks: number): Stretch[] =>
    shaky.slice(0, count).map((stretch) => ({ size: stretch[0].frames[0], links: linkExposures(stretch, tracks) }));

  const valley = survey(prepare(SURVEY.stretches, SURVEY.tracks), options.readoutDirection);
  if (!valley) return fallback;
  const { ratio, uncertainty } = descend(prepare(DESCENT.stretches, DESCENT.tracks), valley.axis, valley.ratio);
  if (!(uncertainty < MAX_UNCERTAINTY)) return fallback;
  const found = along(valley.axis, clamp(ratio, -1, 1));
  if (found.ratio < Math.max(LEAST_RATIO, 2 * uncertainty))
    return { ...fallback, ratio: 0, source: 'estimated', uncertainty };
  if (found.direction !== (options.readoutDirection ?? found.direction)) return fallback;
  return { ...found, source: 'estimated', uncertainty };
}

/** The best of a few ratios along each axis, if it stands out. */
function survey(
  stretches: readonly Stretch[],
  direction?: ReadoutDirection,
): { axis: Axis; ratio: number } | undefined {
  const trials = AXES.filter((axis) => !direction || axis.includes(direction))
    .flatMap((axis) => SURVEY.ratios.map((ratio) => ({ axis, ratio })))
    .map(({ axis, ratio }) => ({ axis, ratio, cost: meanLogCost(fitAll(stretches, along(axis, ratio)).costs) }));
  const best = trials.reduce((a, b) => (b.cost < a.cost ? b : a));
  const standsOut = trials.every(({ axis, ratio, cost }) => {
    if (axis !== best.axis) return best.ratio === 0 || cost - best.cost > MIN_LEAD;
    return Math.abs(ratio - best.ratio) < 0.5 || cost - best.cost > MIN_RISE;
  });
  return standsOut ? best : undefined;
}

/** Newton's method on the ratio. The scatter of the links' own slopes gives its standard error. */
function descend(start: readonly Stretch[], axis: Axis, ratio: number): { ratio: number; uncertainty: number } {
  let { stretches } = fitAll(start, along(axis, ratio));
  let uncertainty = Infinity;
  for (const step of DESCENT.steps) {
    const fits = [-step, 0, step].map((offset) => fitAll(stretches, along(axis, ratio + offset)));
    // Each stretch has its own noise, so its costs count relative to their mean.
    const [below, here, above] = fits.map(({ costs }) =>
      costs.flatMap((links, s) => links.map((cost) => cost / mean(fits[1].costs[s]))),
    );
    const slopes = here.map((_, i) => (above[i] - below[i]) / (2 * step));
    const slope = mean(slopes);
    const curvature = (mean(above) - 2 * mean(here) + mean(below)) / step ** 2;
    if (!(curvature > 0)) break;
    ratio -= clamp(slope / curvature, -2 * step, 2 * step);
    uncertainty = Math.sqrt(mean(slopes.map((each) => (each - slope) ** 2)) / (slopes.length - 1)) / curvature;
    stretches = fits[1].stretches;
  }
  return { ratio, uncertainty };
}

/** The stretches with their residuals under a readout, and the cost of each of their links. */
function fitAll(stretches: readonly Stretch[], readout: Readout): { stretches: Stretch[]; costs: number[][] } {
  const fits = stretches.map(({ links, size }) => fitPath(links, size, readout, ROUNDS));
  return {
    stretches: fits.map(({ links }, i) => ({ size: stretches[i].size, links })),
    costs: fits.map(({ costs }) => costs()),
  };
}

/** Differences of this are shares of the cost. A stretch counts by its number of links. */
function meanLogCost(costs: readonly number[][]): number {
  return mean(costs.flatMap((links) => links.map(() => Math.log(mean(links)))));
}

function along([positive, negative]: Axis, ratio: number): Readout {
  return { ratio: Math.abs(ratio), direction: ratio < 0 ? negative : positive };
}
