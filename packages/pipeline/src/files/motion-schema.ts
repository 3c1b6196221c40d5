import { READOUT_DIRECTIONS } from '@rollstitch/core';
import * as v from 'valibot';
import { GRID } from './fingerprint.ts';

// Version 1 of the motion file, as docs/motion-file.md describes it. Every later release must read it.

const finite = v.pipe(v.number(), v.finite());
const from = (least: number, most = Infinity): v.GenericSchema<number> =>
  v.pipe(finite, v.minValue(least), v.maxValue(most));
const positive = v.pipe(finite, v.gtValue(0));
const whole = v.pipe(v.number(), v.safeInteger(), v.minValue(0));
const source = v.picklist(['given', 'estimated', 'assumed']);

/** A spline whose control points have `size` numbers each. */
function spline(size: number): v.GenericSchema<{ start: number; spacing: number; count: number; controls: number[] }> {
  return v.pipe(
    v.strictObject({
      start: finite,
      spacing: positive,
      count: v.pipe(whole, v.minValue(4)),
      controls: v.array(finite),
    }),
    v.check(({ count, controls }) => controls.length === size * count, `Expected ${size} controls for each of count`),
  );
}

const FRAME = v.strictObject({
  index: whole,
  timestamp: finite,
  orientation: v.strictTuple([finite, finite, finite, finite]),
  shot: whole,
  time: finite,
  repeated: v.optional(v.boolean()),
  tracked: v.optional(v.boolean()),
  parallax: from(0),
  sharpness: v.optional(from(0)),
  brightness: v.optional(from(0)),
  fingerprint: v.pipe(v.string(), v.length((4 * GRID * GRID) / 3), v.regex(/^[a-z\d+/]*$/i, 'Expected base 64')),
});

/** The shape of a motion file. Unknown keys are refused, since a misspelt one would otherwise go unnoticed. */
export const MOTION_SCHEMA = v.strictObject({
  format: v.string(),
  version: v.literal(1),
  clip: v.strictObject({
    name: v.string(),
    width: positive,
    height: positive,
    pixelAspect: positive,
    exifOrientation: v.picklist([1, 2, 3, 4, 5, 6, 7, 8]),
  }),
  period: positive,
  readout: v.strictObject({
    ratio: from(0, 1),
    direction: v.picklist(READOUT_DIRECTIONS),
    source,
    uncertainty: v.optional(from(0)),
  }),
  lens: v.strictObject({
    focal: from(0.05, 1e4),
    distortion: v.array(finite),
    centre: v.strictObject({ x: from(-1, 1), y: from(-1, 1) }),
    source,
    uncertainty: v.optional(from(0)),
  }),
  shots: v.array(
    v.strictObject({
      zooms: v.boolean(),
      turn: spline(3),
      vibration: v.optional(spline(3)),
      travel: v.optional(spline(5)),
    }),
  ),
  frames: v.pipe(v.array(FRAME), v.nonEmpty('Expected a frame')),
});

/** What a motion file holds. */
export type SavedMotion = v.InferOutput<typeof MOTION_SCHEMA>;

/** The content of a motion file, or else where and how it is first at fault. */
export function parseMotion(content: unknown): SavedMotion | string {
  const { success, output, issues } = v.safeParse(MOTION_SCHEMA, content, { abortEarly: true });
  if (success) return contradictionIn(output) ?? output;
  const [issue] = issues;
  const [path, isKey] = [v.getDotPath(issue) ?? 'the file', issue.path?.at(-1)?.origin === 'key'];
  if (isKey) return `${path} is ${issue.expected === 'never' ? 'no part of the format' : 'missing'}`;
  return `at ${path}, ${issue.message.replace(/^(Invalid \w+: )?Expected/, 'expected').slice(0, 120)}`;
}

function contradictionIn({ frames, shots }: SavedMotion): string | undefined {
  for (const [i, { index, shot, time }] of frames.entries()) {
    const before = frames[i - 1] as SavedMotion['frames'][number] | undefined;
    if (before && index <= before.index) return `frame ${index} comes after frame ${before.index}`;
    if (shot >= shots.length || (before && shot < before.shot)) return `frame ${index} is not in shot ${shot}`;
    const { start, spacing, count } = shots[shot].turn;
    const isOnPath = time >= start - spacing && time <= start + (count - 2) * spacing;
    if (!isOnPath || (shot === before?.shot && time < before.time)) return `frame ${index} has an impossible time`;
  }
  return undefined;
}
