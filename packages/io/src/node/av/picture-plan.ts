import type { DeepPicture, Frame, Picture } from '@rollstitch/core';
import { videoShapeOf, type VideoShape } from '../../shared/pictures.ts';
import type { VideoFormat } from '../output-formats.ts';
import { deepCodecFor, plainCodecFor, type EncodingOptions, type VideoCodec } from '../video-codecs.ts';
import { PLAIN_SAMPLING, tagsFor, type Coding, type Sampling } from './colour.ts';
import { ENCODERS, samplingFor } from './encoders.ts';
import type { ViewingData } from './side-data.ts';
import type { VideoFile } from './video-file.ts';

/** How a video's pictures are written. */
export interface PicturePlan extends VideoShape, Coding {
  readonly codec: VideoCodec;
  readonly quality: number | undefined;
  readonly viewingData: ViewingData;
  /** Whether the colours are those of HDR or a wide gamut, to which a plain picture must first be converted. */
  readonly isBeyondSrgb: boolean;
  /** Whether B-frames may be used. They need timestamps, and among uneven ones an MP4 would state a wrong length. */
  readonly mayReorder: boolean;
  /** Whether an odd size forces chroma to full size. */
  readonly isWidened: boolean;
  /** What the footage has and the video will not, for messages. */
  readonly losses: readonly string[];
}

/** Whether frames are worth loading with all that was recorded. If not, the plain ones are what is written. */
export function wantsDeep(
  source: VideoFile | undefined,
  format: VideoFormat,
  { codec, sdr }: EncodingOptions,
): boolean {
  if (sdr) return false;
  if (codec) return true;
  // Where nobody chose, 8 bits stay H.264 in 4:2:0, which plays everywhere.
  if (source?.recorded?.bits === 8 && !source.hdr) return source.isConverted;
  return deepCodecFor(format, source?.codec) !== undefined;
}

/** Chooses the codec and sampling for the video that starts with a frame's picture. */
export function planPictures(
  frame: Frame,
  picture: Picture | DeepPicture,
  source: VideoFile | undefined,
  format: VideoFormat,
  options: EncodingOptions,
): PicturePlan {
  // Players of WebM and AVI do not turn the picture.
  const shape = videoShapeOf(frame, picture, format !== 'webm' && format !== 'avi');
  const recorded = picture.format === 'yuv' ? source?.recorded : undefined;
  const given: Sampling =
    picture.format === 'yuv' ? picture : picture.format === 'rgba16' ? { bits: 16, chroma: '4:4:4' } : PLAIN_SAMPLING;
  const isDeep = given.bits > 8 || (!!recorded && !!source?.hdr);
  const codec = options.codec ?? ((isDeep && deepCodecFor(format, source?.codec)) || plainCodecFor(format));
  // By default, images and 8 bits get what every player of the codec has.
  const isCommon = !options.codec && (!isDeep || picture.format === 'rgba16');
  const wanted: Sampling = isCommon ? { bits: Math.min(given.bits, 10), chroma: '4:2:0' } : given;
  const sampling = samplingFor(ENCODERS[codec], { ...shape, bits: wanted.bits, chroma: wanted.chroma });
  const own = recorded ?? source?.plain;
  const keepsColour = own?.colour.matrix === shape.colour.matrix && own.colour.fullRange === shape.colour.fullRange;
  const isAsRecorded = keepsColour && (!!recorded || !source?.isConverted);
  const original = source?.recorded ?? given;
  const losses = {
    [`${original.bits}-bit depth`]: sampling.bits < original.bits,
    [`${original.chroma} chroma`]: sampling.chroma < original.chroma,
    [`HDR (${source?.hdr})`]: source?.hdr && !isAsRecorded,
  };
  return {
    ...shape,
    ...sampling,
    codec,
    quality: options.quality,
    tags: keepsColour ? own.tags : tagsFor(shape.colour),
    viewingData: (isAsRecorded && source?.viewingData) || new Map(),
    isBeyondSrgb: !!recorded && !!source?.isConverted,
    mayReorder: format !== 'avi' && isEven(source?.times ?? [], frame.footage.framePeriod),
    isWidened: sampling.chroma === '4:4:4' && wanted.chroma !== '4:4:4',
    losses: options.sdr ? [] : [...Object.keys(losses).filter((name) => losses[name]), ...(source?.lostData ?? [])],
  };
}

/** A phone that loses a frame now and then still counts as even. */
function isEven(times: readonly number[], framePeriod: number): boolean {
  return times.every((time, i) => i === 0 || time - times[i - 1] < 2.5 * framePeriod);
}
