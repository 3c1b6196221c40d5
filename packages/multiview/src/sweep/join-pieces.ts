import { findDominantChange, poseWarp, USUAL_LENS } from '@rollstitch/camera';
import { IDENTITY_WARP, type ClipMotion, type PairMatcher } from '@rollstitch/core';
import { thin } from '@rollstitch/core/internal';
import { type Moment, speedOf, stepOf, type Sweep } from './moments.ts';

/** The longest weak stretch that is bridged. */
const LONGEST_GAP_SECONDS = 2;
/** In half sides: frames that lie nearer than this overlap well, so if they do not match they show different scenes. */
const LEAST_COAST = 0.45;
/** The share of its speed by which a camera that coasts may change its velocity. */
const MOST_SWERVE = 0.5;
const MOST_MATCHES = 150;

/**
 * Splits a clip where tracking failed, and joins the pieces again where it can: by matching the frames on both sides
 * of a weak stretch or a cut, or else if the camera went into the stretch and came out of it at the same velocity.
 */
export async function joinPieces(
  moments: readonly Moment[],
  motion: ClipMotion,
  match: PairMatcher | undefined,
  signal: AbortSignal,
): Promise<Sweep[]> {
  const sweeps: { moments: Moment[]; end: number }[] = [];
  for (let start = 0, end = 1; start < moments.length; start = end++) {
    while (moments.at(end)?.step) end++;
    const piece = moments.slice(start, end);
    if (!wasTracked(piece) && start > 0 && end < moments.length) continue;
    // The piece just before may be a hand over the lens, so the one before that is tried too.
    let joined = false;
    for (const sweep of sweeps.slice(-2).reverse()) {
      const bridge = await bridgeGap(moments.slice(sweep.end - 1, start), piece, motion, match, signal);
      if (!bridge) continue;
      sweeps.length = sweeps.indexOf(sweep) + 1;
      Object.assign(sweep, { moments: sweep.moments.concat(bridge, piece.slice(1)), end });
      joined = true;
      break;
    }
    if (!joined) sweeps.push({ moments: piece, end });
  }
  return sweeps.map((sweep) => sweep.moments).filter(wasTracked);
}

function wasTracked(sweep: Sweep): boolean {
  return sweep.length > 1 || sweep[0].copies.length > 1;
}

/** The moments that lead from `last`, over the `gap`, up to and including the first of `piece`. */
async function bridgeGap(
  [last, ...gap]: readonly Moment[],
  piece: Sweep,
  { lens, timeline }: ClipMotion,
  match: PairMatcher | undefined,
  signal: AbortSignal,
): Promise<Moment[] | undefined> {
  const [from, to] = [last.frame, piece[0].frame];
  if (to.time - from.time > LONGEST_GAP_SECONDS || from.width !== to.width || from.height !== to.height)
    return undefined;
  const elapsed = Math.max((to.time - from.time) / timeline.period, gap.length + 1);
  const rates = [last.step, piece.at(1)?.step].flatMap(
    (step) => step?.change.map((value) => value / step.elapsed) ?? [],
  );
  const [before, after = before] = rates;
  const coast = (periods: number): Float64Array => before.map((value, k) => (periods * (value + after[k])) / 2);

  const matches = await match?.(
    from,
    to,
    signal,
    before ? poseWarp(to, lens, coast(elapsed), last.zoom) : IDENTITY_WARP,
  );
  const change = matches && findDominantChange({ from, to, matches });
  const matched =
    change &&
    stepOf(to, USUAL_LENS, 1, { source: 'matched', change, elapsed, matches: thin(matches, from, MOST_MATCHES) });
  if (matched) return [{ ...piece[0], step: matched }];

  if (gap.length === 0 || rates.length < 2) return undefined;
  const speed = Math.min(speedOf(last), speedOf(piece[1]));
  const swerve = Math.hypot(before[0] - after[0], before[1] - after[1]);
  if (swerve > MOST_SWERVE * speed || elapsed * speed < LEAST_COAST) return undefined;
  const periods = elapsed / (gap.length + 1);
  const step = stepOf(to, lens, last.zoom, { source: 'coasted', change: coast(periods), elapsed: periods });
  return step && [...gap, piece[0]].map((moment) => ({ ...moment, step }));
}
