import { median, quantile } from '@rollstitch/core';
import { agreement, mapLayers } from './layer-maps.ts';
import type { Step } from './step.ts';
import { NOISE } from './tracks.ts';

/** Steps from `start` up to `end`. */
type Run = [start: number, end: number];

/** Something that hides the scenery for longer than this is taken to be the scenery. */
const LONGEST_SECONDS = 2.5;
/** What is close enough to cover the lens is out of focus: it has less than this share of the scenery's sharpness. */
const SOFT_SHARE = 0.5;
/** Steps that are all this many times faster than those round them are soft from their speed. */
const BLURRING_SPEED = 2;
/** A cover comes and goes with a loss of tracks to this share of the usual, or with a jolt this many times the usual. */
const [LOSING_SHARE, JOLTING_FACTOR] = [0.3, 4];
/** Layers that are chance, or bands of a vibrating picture, seldom agree this well from step to step. */
const CLEAR_AGREEMENT = 0.6;
/** Steps on each side that stand for the scenery. */
const CONTEXT = 12;

/**
 * The runs of steps in which something else, a hand or a passing lorry, has most of the picture for a short while.
 * Either it takes over from the scenery as a second layer and hands back as one, or it comes and goes abruptly and is
 * out of focus. `ranks` says which layer of each step has been taken for the scenery.
 */
export function findCovers(steps: readonly Step[], ranks: readonly number[]): Run[] {
  const goesOn = steps.map((step, i) =>
    i > 0 ? agreement(mapLayers(steps[i - 1], ranks[i - 1], 0.5), mapLayers(step, ranks[i], -0.5)) : 0,
  );
  const handsOver = goesOn.map(
    (own, i) => own < -CLEAR_AGREEMENT && Math.max(goesOn[i - 1] ?? 0, goesOn[i + 1] ?? 0) > CLEAR_AGREEMENT,
  );
  const shifts = steps.map(({ layers }, i) => layers.at(ranks[i])?.change ?? [NaN, NaN]);
  const jolts = shifts.map(([x, y], i) => Math.hypot(x - (shifts[i - 1]?.[0] ?? x), y - (shifts[i - 1]?.[1] ?? y)));
  const mostJolt = JOLTING_FACTOR * (median(jolts.filter(Number.isFinite)) + NOISE);
  const fewestTracks = LOSING_SHARE * median(steps.map(({ tracks }) => tracks.length));
  const edges = runsOf(
    steps.map(({ tracks }, i) => handsOver[i] || !(jolts[i] < mostJolt) || tracks.length < fewestTracks),
  );

  const sharpness = steps.map(({ figures }) => figures.sharpness ?? NaN);
  const speeds = shifts.map(([x, y]) => Math.hypot(x, y) || 0);
  const isCover = ([before, start]: Run, [end, after]: Run): boolean => {
    if (handsOver.slice(before, start).includes(true) && handsOver.slice(end, after).includes(true)) return true;
    const sides = (values: number[]): number[] =>
      [values.slice(Math.max(before - CONTEXT, 0), before), values.slice(after, after + CONTEXT)].map(median);
    const isSoft = quantile(sharpness.slice(start, end), 0.75) < SOFT_SHARE * Math.min(...sides(sharpness));
    return isSoft && quantile(speeds.slice(start, end), 0.25) < BLURRING_SPEED * Math.max(...sides(speeds), 10 * NOISE);
  };

  const covers: Run[] = [];
  for (let k = 0; k < edges.length; k++) {
    const isNear = ([end]: Run): boolean => steps[end].from.time - steps[edges[k][0]].from.time < LONGEST_SECONDS;
    // A hand may jolt while it covers the lens, so its going need not be the next edge.
    let last = k + 1;
    while (last < edges.length && isNear(edges[last]) && !isCover(edges[k], edges[last])) last++;
    if (last === edges.length || !isNear(edges[last])) continue;
    // The last jolt is the one back to the scenery.
    covers.push([edges[k][0], edges[last][1] - 1]);
    k = last;
  }
  return covers;
}

function runsOf(marks: readonly boolean[]): Run[] {
  const runs: Run[] = [];
  marks.forEach((marked, i) => {
    if (marked && !marks[i - 1]) runs.push([i, i]);
    if (marked) runs[runs.length - 1][1] = i + 1;
  });
  return runs;
}
