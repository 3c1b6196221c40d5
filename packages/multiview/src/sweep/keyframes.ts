import { mean, outlineOf } from '@rollstitch/core';
import type { Vector3 } from '@rollstitch/math';
import { separation, type View } from '../views/view.ts';
import { speedOf, type Sweep } from './moments.ts';

/** A frame that could be drawn. */
export interface Candidate {
  /** Its position in the sweep. */
  readonly index: number;
  readonly view: View;
  /** Higher is sharper. Only comparable between frames that show much the same. */
  readonly quality: number;
}

/** In widths or heights: consecutive frames this close show the same, and only the sharpest is a candidate. */
const SAME_PLACE = 0.02;
/** A short sweep has smaller places, so that its ends are not lost: its length in half sides over this. */
const FEWEST_PLACES = 24;
/** A keyframe lies between this share of the spacing and the whole of it from the nearest earlier one. */
const NEAREST_SHARE = 0.6;
/** In widths or heights: how deep in a keyframe a point is safely covered, and how deep in a candidate it is worth one. */
const [SAFE_DEPTH, FAR_DEPTH] = [0.02, 0.08];
/** A frame of this many times the quality is worth another seam. */
const FAR_SHARPER = 1.5;
/** In half sides per frame period: a speed at which a usual exposure blurs visibly. */
const BLURRING_SPEED = 0.035;

/** The sharpest moment of each place that a sweep passes, among those at the `drawable` positions. */
export function findCandidates(sweep: Sweep, views: readonly View[], drawable: readonly number[]): Candidate[] {
  const radius = Math.min(SAME_PLACE, sweep.reduce((sum, moment) => sum + speedOf(moment), 0) / FEWEST_PLACES);
  const candidates: Candidate[] = [];
  let place: View | undefined;
  for (const index of drawable) {
    const quality = qualityAt(sweep, index);
    const candidate = { index, view: views[index], quality };
    if (!place || separation(candidate.view, place) > radius + 1e-4) {
      place = candidate.view;
      candidates.push(candidate);
    } else if (quality > candidates[candidates.length - 1].quality) {
      candidates[candidates.length - 1] = candidate;
    }
  }
  return candidates;
}

/** By the tracker's figure, and by the speed on both sides of a moment. 0 if it was tracked on neither. */
export function qualityAt(sweep: Sweep, position: number): number {
  const [moment, next] = [sweep[position], sweep.at(position + 1)];
  const speeds = [moment, next].filter((side) => side?.step?.source === 'tracked').map(speedOf);
  const sharpness = moment.timed.sharpness ?? next?.timed.sharpness ?? 1;
  return speeds.length > 0 ? sharpness / Math.hypot(1, mean(speeds) / BLURRING_SPEED) : 0;
}

/**
 * Few, sharp frames that show all that the candidates do, in order, with `given` among them.
 * Neighbours lie at most `spacing` widths or heights apart, where the footage allows.
 */
export function chooseKeyframes(
  candidates: readonly Candidate[],
  given: readonly Candidate[],
  spacing: number,
): Candidate[] {
  const keyframes = [...given];
  const novelty = ({ index, view }: Candidate): number =>
    Math.min(...keyframes.map((key) => (key.index === index ? 0 : separation(view, key.view))));
  const addEnd = (end: Candidate | undefined): void => {
    if (end && novelty(end) > (keyframes.length > 1 ? 2 * SAME_PLACE : 1e-3)) keyframes.push(end);
  };

  addEnd(candidates.at(0));
  let window: Candidate[] = [];
  for (let i = 1; i < candidates.length; i++) {
    const distance = novelty(candidates[i]);
    if (distance <= spacing) {
      window = distance >= NEAREST_SHARE * spacing ? [...window, candidates[i]] : [];
      continue;
    }
    const before = candidates[i - 1];
    const chosen = window.length > 0 ? sharpest(window) : novelty(before) > spacing / 4 ? before : candidates[i];
    keyframes.push(chosen);
    [i, window] = [candidates.lastIndexOf(chosen, i), []];
  }
  // Where a sweep ends amid what it showed before, as a full circle does, its last frame adds nothing.
  const last = candidates.at(-1);
  if (last && (keyframes.length === 1 || sticksOut(last.view, keyframes))) addEnd(last);
  addSharper(candidates, keyframes, spacing);
  fillGaps(candidates, keyframes);
  return keyframes.sort((a, b) => a.index - b.index);
}

/** Adds the frames that are far sharper than the keyframes round them, as where a fast sweep pauses or turns back. */
function addSharper(candidates: readonly Candidate[], keyframes: Candidate[], spacing: number): void {
  for (const candidate of candidates.toSorted((a, b) => b.quality - a.quality)) {
    const isRival = ({ view, quality }: Candidate): boolean =>
      FAR_SHARPER * quality >= candidate.quality && separation(candidate.view, view) <= spacing;
    if (!keyframes.some(isRival)) keyframes.push(candidate);
  }
}

/** Whether the middle of one of a frame's sides is in no keyframe. */
function sticksOut({ frame, toRay }: View, keyframes: readonly Candidate[]): boolean {
  const middles = outlineOf(frame, 2).filter((_, i) => i % 2 === 1);
  return middles.map(toRay).some((ray) => keyframes.every(({ view }) => depthIn(view, ray) < -SAME_PLACE));
}

/**
 * Adds frames until none reaches far past the edge of what the keyframes show. That fills the holes between rows,
 * however small, and takes in the places where a sweep turns back, rolls or wanders.
 */
function fillGaps(candidates: readonly Candidate[], keyframes: Candidate[]): void {
  // The loop goes on through the keyframes that it adds.
  for (const keyframe of keyframes) {
    const near = candidates.filter(({ view }) => separation(view, keyframe.view) < 1.2);
    let edge = outlineOf(keyframe.view.frame, 24).map(keyframe.view.toRay);
    for (let others = keyframes.filter((other) => other !== keyframe); ;) {
      edge = edge.filter((ray) => others.every(({ view }) => depthIn(view, ray) < SAFE_DEPTH));
      const gains = near.map(({ index, view }) =>
        keyframes.some((key) => key.index === index)
          ? 0
          : edge.reduce((sum, ray) => sum + Math.max(0, depthIn(view, ray) - FAR_DEPTH), 0),
      );
      const most = gains.reduce((a, b) => Math.max(a, b), 0);
      if (!(most > 0)) break;
      others = [sharpest(near.filter((_, i) => gains[i] >= 0.7 * most))];
      keyframes.push(...others);
    }
  }
}

/** How far inside a frame a ray falls, in widths or heights. Negative outside. */
function depthIn({ frame: { width, height }, toPixel }: View, ray: Vector3): number {
  const { x, y } = toPixel(ray);
  return Number.isNaN(x) ? -1 : 0.5 - Math.max(Math.abs(x / width - 0.5), Math.abs(y / height - 0.5));
}

function sharpest(candidates: readonly Candidate[]): Candidate {
  return candidates.reduce((best, candidate) => (candidate.quality >= best.quality ? candidate : best));
}
