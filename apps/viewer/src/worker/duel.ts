import { composeWarps, distance, invertWarp, mean } from '@rollstitch/core';
import type { Frame, Layout, Matches, Point, Rect, RgbaPicture, Warp } from '@rollstitch/core';
import { scorePair } from '@rollstitch/evaluate';
import { cornerMatcher } from '@rollstitch/features';
import type { Duel, Score } from '../results.ts';
import type { Seam } from '../seams.ts';
import { pyramidOf } from './pictures.ts';
import { layoutOf } from './stitch.ts';
import type { Task } from './task.ts';
import type { TrackedJob } from './tracks.ts';

interface DuelRequest {
  readonly own: TrackedJob;
  readonly rival: TrackedJob;
  /** Of these, the one at which the methods disagree most is taken. */
  readonly seams: readonly Seam[];
}

/** Two frames, and the warp from the first to the second by way of a panorama. */
interface Meeting {
  readonly from: Frame;
  readonly to: Frame;
  readonly warp: Warp;
}

const PROBES = 12;
/** The side of the spot, over the shorter side of the picture. */
const SPOT_SHARE = 0.2;

/** How two methods lay the frames that meet at a seam over each other. Adjacent frames would show no difference. */
export async function duel(request: DuelRequest, task: Task): Promise<Duel> {
  const { value: ours } = await layoutOf(request.own, task);
  const { value: theirs } = await layoutOf(request.rival, task);
  const [{ seam, own, other }] = request.seams
    .map((candidate) => {
      const [own, other] = [ours, theirs].map((layout) => meetingIn(layout, candidate));
      return { seam: candidate, own, other, gap: own && other ? disagreement(own, other) : -1 };
    })
    .sort((a, b) => b.gap - a.gap);

  const matches = own && (await cornerMatcher()(own.from, own.to, task.signal, own.warp));
  const scores = [await scoreOf(own, matches, task), await scoreOf(other, matches, task)] as const;
  const [a, b] = scores.map((score) => (score.ok ? score.overlay[0] : undefined));
  return { seam, scores, spot: a && b && largestDifference(a, b) };
}

function meetingIn({ placements }: Layout, seam: Seam): Meeting | undefined {
  const [from, to] = [seam.from, seam.to].map((index) => placements.find(({ frame }) => frame.index === index));
  return from && to && { from: from.frame, to: to.frame, warp: composeWarps(from.warp, invertWarp(to.warp)) };
}

/** The mean distance between where two warps put the points of the overlap, in pixels. */
function disagreement({ from, to, warp }: Meeting, other: Meeting): number {
  const isInside = ({ x, y }: Point): boolean => x >= 0 && y >= 0 && x < to.width && y < to.height;
  const gaps = Array.from({ length: PROBES ** 2 }, (_, i) => ({
    x: (((i % PROBES) + 0.5) / PROBES) * from.width,
    y: ((Math.floor(i / PROBES) + 0.5) / PROBES) * from.height,
  }))
    .filter((point) => isInside(warp.forward(point)))
    .map((point) => distance(warp.forward(point), other.warp.forward(point)));
  return mean(gaps.filter(Number.isFinite)) || 0;
}

async function scoreOf(meeting: Meeting | undefined, matches: Matches | undefined, task: Task): Promise<Score> {
  if (!meeting || !matches) return { ok: false, reason: 'one of the two is not in its panorama' };
  const { from, to, warp } = meeting;
  const fit = { ok: true, motion: { warp }, inliers: matches } as const;
  const scored = await scorePair({ from, to, matches, fit }, task.signal);
  if (!scored.ok) return scored;
  return { ok: true, errorPx: scored.errorPx, nccRmse: scored.nccRmse, overlay: pyramidOf(scored.overlay) };
}

/** The square in which one red and green overlay is furthest behind the other, where both show both frames. */
function largestDifference(a: RgbaPicture, b: RgbaPicture): Rect | undefined {
  const { width, height } = a;
  const side = Math.ceil(SPOT_SHARE * Math.min(width, height));
  const mismatch = ({ data }: RgbaPicture, i: number): number => Math.abs(data[i] - data[i + 1]);
  let best: { spot?: Rect; lead: number } = { lead: 0 };
  for (let y = 0; y + side <= height; y += Math.ceil(side / 3)) {
    for (let x = 0; x + side <= width; x += Math.ceil(side / 3)) {
      let sum = 0;
      for (let row = y; row < y + side; row += 2) {
        for (let i = 4 * (row * width + x); i < 4 * (row * width + x + side); i += 8) {
          if (a.data[i] > 0 && b.data[i] > 0) sum += mismatch(a, i) - mismatch(b, i);
        }
      }
      if (Math.abs(sum) > best.lead) best = { spot: { x, y, width: side, height: side }, lead: Math.abs(sum) };
    }
  }
  return best.spot;
}
