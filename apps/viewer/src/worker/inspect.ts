import { composeWarps, IDENTITY_WARP, scaleWarp, toRgba } from '@rollstitch/core';
import type { Frame, Matches, Picture, Point, Size, Warp } from '@rollstitch/core';
import { remap } from '@rollstitch/warp';
import { amend } from '../job.ts';
import type { FrameDetail, FrameView } from '../results.ts';
import { drawCorrected } from './correct.ts';
import { framesOf } from './footage.ts';
import { boundsOf, displayOf, pyramidOf } from './pictures.ts';
import { layoutOf } from './stitch.ts';
import type { Task } from './task.ts';
import { pairOf, pairsOf, type TrackedJob } from './tracks.ts';

const MESH_CELLS = 16;
const POINTS_PER_LINE = 48;

/** A picture with the warp that took the frame to it, and the one that takes it on to the screen. */
interface Drawing {
  readonly picture: Picture;
  readonly warp: Warp;
  readonly display: { readonly size: Size; readonly warp: Warp };
}

/** One frame as it was taken and as the job's method warps it. */
export async function inspectFrame(job: TrackedJob & { readonly index: number }, task: Task): Promise<FrameDetail> {
  const { index, tracks, settings } = job;
  const frame = (await framesOf(job, task)).value[index - settings.first];
  const pairs = await pairsOf(job, task);
  const pair = pairOf(pairs, index, tracks.isSequence);
  const matches = pair.from.index === index ? pair.matches : pair.matches.reversed();
  const viewOf = (drawing: Drawing): FrameView => frameView(frame, drawing, matches, tracks.isSequence);

  // Without a signal the decoder stays open for a moment, so stepping to the next frame is quick.
  const picture = await frame.load();
  const rectified = tracks.isSequence ? await drawRectified(job, frame, task) : undefined;
  const after = rectified ?? (await drawPlaced(job, frame, picture, task));
  return {
    before: viewOf({ picture, warp: IDENTITY_WARP, display: displayOf(frame) }),
    after: after && { ...viewOf(after), isRectified: after === rectified },
  };
}

async function drawRectified(job: TrackedJob, frame: Frame, task: Task): Promise<Drawing | undefined> {
  const corrected = await drawCorrected({ ...job, ...amend(job, { stabilize: 'off' }) }, frame, 'exact', task);
  return corrected && { ...corrected, display: displayOf(frame) };
}

/** The frame as it lies in the panorama, fitted into the box that it has on the screen. */
async function drawPlaced(job: TrackedJob, frame: Frame, picture: Picture, task: Task): Promise<Drawing | undefined> {
  const { value: layout } = await layoutOf(job, task);
  const placement = layout.placements.find((candidate) => candidate.frame.index === frame.index);
  if (!placement) return undefined;
  const [bounds, { size }] = [boundsOf(placement, layout), displayOf(frame)];
  const scale = Math.min(size.width / bounds.width, size.height / bounds.height);
  const x = size.width / 2 - scale * (bounds.x + bounds.width / 2);
  const y = size.height / 2 - scale * (bounds.y + bounds.height / 2);
  const warp = composeWarps(placement.warp, scaleWarp(scale, { x, y }));
  return { picture: remap(toRgba(picture), warp, size).picture, warp, display: { size, warp: IDENTITY_WARP } };
}

/** A match is drawn as the way that its point moves, or as a dot if the other picture is a photo taken elsewhere. */
function frameView(frame: Frame, { picture, warp, display }: Drawing, matches: Matches, withTails: boolean): FrameView {
  const { forward } = composeWarps(warp, display.warp);
  const onScreen = (line: Point[]): Point[] =>
    line.map((point) => forward(point)).filter(({ x }) => Number.isFinite(x));
  return {
    pyramid: pyramidOf(remap(toRgba(picture), display.warp, display.size).picture),
    matches: Array.from(matches, ({ x1, y1, x2, y2 }) =>
      onScreen([{ x: x1, y: y1 }, ...(withTails ? [{ x: x2, y: y2 }] : [])]),
    ),
    mesh: gridOver(frame).map(onScreen),
  };
}

/** The lines of a grid of roughly square cells. */
function gridOver({ width, height }: Size): Point[][] {
  const cellPx = Math.max(width, height) / MESH_CELLS;
  const steps = (side: number, count = Math.ceil(side / cellPx)): number[] =>
    Array.from({ length: count + 1 }, (_, i) => (i * (side - 1)) / count);
  return [
    ...steps(width).map((x) => steps(height, POINTS_PER_LINE).map((y) => ({ x, y }))),
    ...steps(height).map((y) => steps(width, POINTS_PER_LINE).map((x) => ({ x, y }))),
  ];
}
