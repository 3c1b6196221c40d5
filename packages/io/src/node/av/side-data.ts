import type { Orientation, Rect, Size } from '@rollstitch/core';
import * as av from 'node-av/constants';
import type { CodecParameters, Frame } from 'node-av/lib';
import { DISPLAY_MATRICES, orientationOfMatrix } from '../../shared/orientation.ts';
import { check } from './library.ts';

/** FFmpeg's records on how a stream's colours were mastered and are meant to be seen, by their type. */
export type ViewingData = ReadonlyMap<av.AVPacketSideDataType, Buffer>;

/** Each record's type in a container, and in a frame. */
const VIEWING_DATA = [
  [av.AV_PKT_DATA_MASTERING_DISPLAY_METADATA, av.AV_FRAME_DATA_MASTERING_DISPLAY_METADATA],
  [av.AV_PKT_DATA_CONTENT_LIGHT_LEVEL, av.AV_FRAME_DATA_CONTENT_LIGHT_LEVEL],
  [av.AV_PKT_DATA_AMBIENT_VIEWING_ENVIRONMENT, av.AV_FRAME_DATA_AMBIENT_VIEWING_ENVIRONMENT],
  [av.AV_PKT_DATA_ICC_PROFILE, av.AV_FRAME_DATA_ICC_PROFILE],
] as const;

/** How a stream is turned for display. */
export function readOrientation(stream: CodecParameters): Orientation {
  const [a, b, , c, d] = integersOf(stream.getCodedSideData(av.AV_PKT_DATA_DISPLAYMATRIX)) ?? [1, 0, 0, 0, 1];
  return orientationOfMatrix([a, b, c, d]);
}

/** Tells players how to turn a stream. */
export function writeOrientation(stream: CodecParameters, orientation: Orientation): void {
  if (orientation === 1) return;
  // A 3×3 matrix row by row, in fixed point: 16 fractional bits, and 30 in the last column.
  const [a, b, c, d] = DISPLAY_MATRICES[orientation].map((entry) => entry * 2 ** 16);
  const matrix = Int32Array.of(a, b, 0, c, d, 0, 0, 0, 2 ** 30);
  check(stream.addCodedSideData(av.AV_PKT_DATA_DISPLAYMATRIX, Buffer.from(matrix.buffer)));
}

/** The part of a stream that its container shows, if that is not all of it. */
export function readCrop(stream: CodecParameters): { coded: Size; shown: Rect } | undefined {
  const margins = integersOf(stream.getCodedSideData(av.AV_PKT_DATA_FRAME_CROPPING));
  if (!margins?.some((margin) => margin > 0) || margins.some((margin) => margin < 0)) return undefined;
  const [[top, bottom, left, right], { width, height }] = [margins, stream];
  const shown = { x: left, y: top, width: width - left - right, height: height - top - bottom };
  return shown.width > 0 && shown.height > 0 ? { coded: { width, height }, shown } : undefined;
}

/** What the container, or else the first frame, says of mastering and viewing. */
export function readViewingData(stream: CodecParameters, first: Frame | undefined): ViewingData {
  return new Map(
    VIEWING_DATA.flatMap(([type, frameType]) => {
      const bytes = stream.getCodedSideData(type) ?? first?.getSideData(frameType);
      return bytes ? [[type, Buffer.from(bytes)] as const] : [];
    }),
  );
}

/** The kinds of data that describe each frame's own pixels, or their place on a sphere, and so cannot be kept. */
export function namesOfLostData(stream: CodecParameters, first: Frame | undefined): string[] {
  return Object.entries({
    'Dolby Vision data':
      stream.getCodedSideData(av.AV_PKT_DATA_DOVI_CONF) ?? first?.getSideData(av.AV_FRAME_DATA_DOVI_METADATA),
    'HDR10+ data': first?.getSideData(av.AV_FRAME_DATA_DYNAMIC_HDR_PLUS),
    'closed captions': first?.getSideData(av.AV_FRAME_DATA_A53_CC),
    'spherical projection': stream.getCodedSideData(av.AV_PKT_DATA_SPHERICAL),
  }).flatMap(([name, bytes]) => (bytes ? [name] : []));
}

/**
 * The mastering display (SMPTE ST 2086) as encoders take it: `G(x,y)B(x,y)R(x,y)WP(x,y)L(most,least)`.
 * @param isScaled Whether in whole steps of 0.00002 and of 0.0001 cd/m², as x264 and x265 want.
 */
export function masteringDisplayOf(data: ViewingData, isScaled: boolean): string | undefined {
  // Ten fractions: x and y of red, green, blue and white, then the least and most luminance. Two flags say if they are set.
  const numbers = integersOf(data.get(av.AV_PKT_DATA_MASTERING_DISPLAY_METADATA));
  if (!numbers?.[20] || !numbers[21]) return undefined;
  const value = (i: number): string => {
    const exact = numbers[2 * i] / numbers[2 * i + 1];
    return isScaled ? (exact * (i < 8 ? 50_000 : 10_000)).toFixed(0) : exact.toFixed(5);
  };
  const pair = (i: number, j: number): string => `(${value(i)},${value(j)})`;
  return `G${pair(2, 3)}B${pair(4, 5)}R${pair(0, 1)}WP${pair(6, 7)}L${pair(9, 8)}`;
}

/** The content's light levels as encoders take them: `MaxCLL,MaxFALL`. */
export function lightLevelsOf(data: ViewingData): string | undefined {
  return integersOf(data.get(av.AV_PKT_DATA_CONTENT_LIGHT_LEVEL))?.join();
}

function integersOf(bytes: Buffer | null | undefined): number[] | undefined {
  return bytes ? [...new Int32Array(new Uint8Array(bytes).buffer)] : undefined;
}
