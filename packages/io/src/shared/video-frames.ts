import { median, RollstitchError, type Footage, type Frame, type Oriented } from '@rollstitch/core';
import { unreadable } from './errors.ts';
import { checkFrameCount } from './limits.ts';
import type { ReadOptions } from './read-options.ts';
import { exifOfRecording, type RecordingTags } from './recording-tags.ts';
import type { CursorSource } from './video-cursor.ts';
import { videoLoaders } from './video-loaders.ts';

/** Containers round their times, some to the millisecond. */
const TIME_TOLERANCE = 0.0005;

/** Seconds by which a file may fall short of its stated length without counting as cut off. */
export const LENGTH_TOLERANCE = 0.25;

/** What is known of a video before it is decoded. */
export interface VideoDescription extends Oriented, Pick<CursorSource, 'keyIndices' | 'openDecoder'> {
  readonly name: string;
  readonly pixelAspect: number;
  /** Each frame's time in seconds from the start of the file, rising. */
  readonly times: readonly number[];
  /** When the last frame ends. */
  readonly endTime: number;
  /** Whether the file ends before the recording did. */
  readonly isCutOff: boolean;
  /** The transfer function, if the video is HDR. */
  readonly hdr: 'PQ' | 'HLG' | undefined;
  /** The size of a picture with all that was recorded, if the decoder can give more than a plain one. */
  readonly deepBytes?: number;
  readonly metadata: RecordingTags;
}

/** The handles on a video's frames between `from` and `to`. There is at least one. */
export function createVideoFrames(video: VideoDescription, options: ReadOptions): Frame[] {
  const { name, width, height, orientation, pixelAspect, times } = video;
  const indices = indicesWithin(video, options);
  checkFrameCount(name, indices.length);
  warningsOn(video).forEach((warning) => options.onWarning?.(warning));

  let warnedOfDamage = false;
  const source: CursorSource = {
    ...video,
    frameBytes: 1.5 * width * height,
    onDamage: (index) => {
      if (warnedOfDamage) return;
      warnedOfDamage = true;
      options.onWarning?.(`${name} is damaged at frame ${index}. Frames that do not decode repeat a neighbour.`);
    },
    undecodable: (index) =>
      unreadable(name, `it does not decode from frame ${index} on. Copy it again, or stop before with \`to\``),
  };
  const loaderOf = videoLoaders(source, indices.length, video.deepBytes);
  const footage: Footage = { name, kind: 'video', frameCount: indices.length, framePeriod: framePeriodOf(video) };
  const bySecond: Frame['exif'][] = [];
  const exifAt = (second: number): Pick<Frame, 'exif'> => {
    const exif = (bySecond[second] ??= exifOfRecording(video.metadata, second));
    return exif ? { exif } : {};
  };
  return indices.map((index) => ({
    footage,
    index,
    name: `${name}, frame ${index}`,
    time: times[index],
    width,
    height,
    orientation,
    pixelAspect,
    ...exifAt(Math.floor(times[index])),
    load: loaderOf(index),
  }));
}

/** When a video ends. A last frame without a duration lasts as long as the one before. */
export function endTimeOf(times: readonly number[], lastDuration = 0): number {
  const last = times.at(-1) ?? 0;
  return last + (lastDuration || last - (times.at(-2) ?? last));
}

function indicesWithin({ name, times, endTime }: VideoDescription, { from = 0, to = Infinity }: ReadOptions): number[] {
  if (times.length === 0) throw unreadable(name, 'it has no frames. Copy or record it again');
  const within = (time: number): boolean => time >= from - TIME_TOLERANCE && time < to - TIME_TOLERANCE;
  const indices = times.flatMap((time, index) => (within(time) ? [index] : []));
  if (indices.length > 0) return indices;
  const reason = from > times[times.length - 1] ? `it ends at ${endTime.toFixed(2)} s` : `none starts before ${to} s`;
  throw new RollstitchError(
    'too-few-frames',
    `${name} has no frame from ${from} s on: ${reason}. Change \`from\` or \`to\`.`,
  );
}

/** The mean of the usual steps: the median alone would be off by the rounding of the container's times. */
function framePeriodOf({ times, endTime }: VideoDescription): number {
  if (times.length === 1) return endTime - times[0] || 1 / 30;
  const steps = times.slice(1).map((time, index) => time - times[index]);
  const middle = median(steps);
  const usual = steps.filter((step) => Math.abs(step - middle) <= 0.3 * middle);
  return usual.length > 0 ? usual.reduce((sum, step) => sum + step) / usual.length : middle;
}

/** What to say when HDR footage gives a result that is not. */
export function toneMappingWarning(name: string, hdr: 'PQ' | 'HLG'): string {
  return `${name} is HDR (${hdr}). It is tone-mapped to 8-bit SDR, so the result is not HDR.`;
}

function warningsOn({ name, times, endTime, isCutOff, hdr, deepBytes }: VideoDescription): string[] {
  return [
    ...(isCutOff ? [`${name} is cut off. Read the ${times.length} frames up to ${endTime.toFixed(1)} s.`] : []),
    ...(hdr && !deepBytes ? [toneMappingWarning(name, hdr)] : []),
  ];
}
