import { invalidOption } from '@rollstitch/core';
import { checkChoice, checkRange } from '@rollstitch/core/internal';
import { videoFormatOf, type VideoFormat } from './output-formats.ts';

/** The codecs in which video is written. */
export type VideoCodec = 'h264' | 'hevc' | 'av1' | 'vp9' | 'prores' | 'ffv1';

/** How a video is encoded. */
export interface EncodingOptions {
  /** Default: H.264 for 8-bit SDR and HEVC for deeper footage, but VP9 in WebM, and ProRes from ProRes in MOV. */
  readonly codec?: VideoCodec;
  /** From 0 to 100, where higher is more faithful and larger. FFV1 is lossless at any. Default 75. */
  readonly quality?: number;
  /** Writes 8-bit 4:2:0 in the colours of BT.709, tone-mapped if the footage is HDR. Default false. */
  readonly sdr?: boolean;
}

/** The codecs that each container holds. The first is the default for 8-bit SDR. */
const HELD: Readonly<Record<VideoFormat, readonly VideoCodec[]>> = {
  mp4: ['h264', 'hevc', 'av1', 'vp9'],
  mov: ['h264', 'hevc', 'prores', 'ffv1'],
  matroska: ['h264', 'hevc', 'av1', 'vp9', 'prores', 'ffv1'],
  webm: ['vp9', 'av1'],
  avi: ['h264', 'ffv1'],
  '3gp': ['h264'],
};

/** Throws unless the options are valid, and the container that a path names holds the codec. */
export function checkEncoding(path: string, { codec, quality }: EncodingOptions): void {
  if (quality !== undefined) checkRange('quality', quality, 0, 100);
  if (codec === undefined) return;
  checkChoice('codec', codec, HELD.matroska);
  const held = HELD[videoFormatOf(path)];
  if (!held.includes(codec))
    throw invalidOption('codec', `one that ${path} holds (${held.join(', ')}; .mkv holds all)`, codec);
}

/** The default codec for 8-bit SDR. */
export function plainCodecFor(format: VideoFormat): VideoCodec {
  return HELD[format][0];
}

/** The default codec for more than 8 bits or HDR; nothing if the container's players know none. */
export function deepCodecFor(format: VideoFormat, sourceCodec: string | undefined): VideoCodec | undefined {
  if (format === 'mov' && sourceCodec === 'prores') return 'prores';
  return HELD[format].find((codec) => codec === 'hevc' || codec === 'vp9');
}
