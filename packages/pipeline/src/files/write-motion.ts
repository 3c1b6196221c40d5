import { orientationsOf } from '@rollstitch/camera';
import type { ClipMotion, Frame, Spline } from '@rollstitch/core';
import { quaternionOf, type Quaternion } from '@rollstitch/math';
import type { Fingerprint } from './fingerprint.ts';
import type { SavedMotion } from './motion-schema.ts';

/** What every motion file starts with. */
export const HEADER = { format: 'rollstitch-motion', version: 1 } as const;

/** A frame that was analysed. */
export interface PrintedFrame {
  readonly frame: Frame;
  readonly print: Fingerprint;
}

/** Rounding to these moves no pixel of an 8K picture by more than 0.01. */
const DECIMALS = 6;

/** The text of a motion file: JSON, with a line for each shot and each frame. `frameAt` takes a frame's index. */
export function writeMotion(motion: ClipMotion, frameAt: (index: number) => PrintedFrame): string {
  const { timeline, readout, lens } = motion;
  const { footage, width, height, pixelAspect, orientation } = frameAt(timeline.frames[0].index).frame;
  const orientations = quaternionsOf(motion);
  const saved: SavedMotion = {
    ...HEADER,
    // Folders' names may be private.
    clip: {
      name: footage.name.replace(/^.*[/\\](?=.)/s, ''),
      width,
      height,
      pixelAspect,
      exifOrientation: orientation,
    },
    period: timeline.period,
    readout: { ratio: readout.ratio, direction: readout.direction, ...provenanceOf(readout) },
    lens: { focal: lens.focal, distortion: [...lens.distortion], centre: lens.centre, ...provenanceOf(lens) },
    shots: motion.shots.map(({ zooms, turn, vibration, travel }) => ({
      zooms,
      turn: rounded(turn),
      vibration: vibration && rounded(vibration),
      travel: travel && rounded(travel),
    })),
    frames: timeline.frames.map(({ index, shot, time, repeated, tracked, parallax, sharpness, brightness }, i) => ({
      index,
      timestamp: round(frameAt(index).frame.time),
      orientation: orientations[i].map((part) => round(part)) as [...Quaternion],
      shot,
      time: round(time),
      repeated: repeated || undefined,
      tracked: tracked && undefined,
      parallax: round(parallax),
      sharpness: sharpness && Number(sharpness.toPrecision(4)),
      brightness: brightness && round(brightness, 2),
      fingerprint: btoa(String.fromCharCode(...frameAt(index).print)),
    })),
  };
  const line = (value: unknown): string =>
    Array.isArray(value)
      ? `[\n    ${value.map((item) => JSON.stringify(item)).join(',\n    ')}\n  ]`
      : JSON.stringify(value);
  const lines = Object.entries(saved).map(([key, value]) => `  "${key}": ${line(value)}`);
  return `{\n${lines.join(',\n')}\n}\n`;
}

function provenanceOf({
  source,
  uncertainty,
}: ClipMotion['lens' | 'readout']): Pick<ClipMotion['lens'], 'source' | 'uncertainty'> {
  return { source, uncertainty: Number.isFinite(uncertainty) ? uncertainty : undefined };
}

/** Each frame's orientation. Of q and −q, it is the one nearer to the last, so that programs may interpolate. */
function quaternionsOf({ timeline, lens, shots }: ClipMotion): Quaternion[] {
  const times = shots.map((): number[] => []);
  for (const { shot, time } of timeline.frames) times[shot].push(time);
  return shots.flatMap((path, shot) => {
    let last: Quaternion | undefined;
    return orientationsOf(path, lens, times[shot]).map((rotation) => (last = quaternionOf(rotation, last)));
  });
}

function rounded({ start, spacing, count, controls }: Spline): SavedMotion['shots'][number]['turn'] {
  return { start, spacing, count, controls: controls.map((value) => round(value)) };
}

function round(value: number, decimals = DECIMALS): number {
  return Number(value.toFixed(decimals));
}
