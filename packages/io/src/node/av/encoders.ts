import type { Size } from '@rollstitch/core';
import * as av from 'node-av/constants';
import type { VideoCodec } from '../video-codecs.ts';
import type { Sampling } from './colour.ts';
import type { Options } from './library.ts';
import { lightLevelsOf, masteringDisplayOf, type ViewingData } from './side-data.ts';

const DEFAULT_QUALITY = 75;

/** What an encoder's settings depend on. */
interface Demand extends Sampling {
  readonly quality: number | undefined;
  readonly viewingData: ViewingData;
  readonly mayReorder: boolean;
}

/** One of FFmpeg's encoders, and what it holds. */
export interface EncoderProfile {
  readonly title: string;
  readonly name: av.FFEncoderCodec;
  /** Rising. */
  readonly depths: readonly number[];
  /** From the coarsest to the finest. */
  readonly chromas: readonly Sampling['chroma'][];
  /** Whether subsampled chroma needs an even size. */
  readonly needsWholeChroma?: boolean;
  readonly options: (demand: Demand) => Options;
}

const ALL_CHROMAS = ['4:2:0', '4:2:2', '4:4:4'] as const;

/** Encoders' output depends on their number of threads, so that is fixed rather than taken from the machine. */
export const ENCODERS: Readonly<Record<VideoCodec, EncoderProfile>> = {
  h264: {
    title: 'H.264',
    name: av.FF_ENCODER_LIBX264,
    depths: [8, 10],
    chromas: ALL_CHROMAS,
    needsWholeChroma: true,
    // `veryfast` without its dearest searches: as faithful at CRF 18, in three quarters of the time and a few more bytes.
    options: ({ quality, viewingData, mayReorder }) => ({
      preset: 'veryfast',
      crf: rateFactor(quality, 18, 0.4),
      bf: mayReorder ? 3 : 0,
      threads: 4,
      'x264-params': listed({
        me: 'dia',
        partitions: 'i8x8,i4x4',
        weightp: 0,
        'rc-lookahead': 8,
        'aq-strength': 0.7,
        // Otherwise, at some sizes and on some processors, the bytes depend on what was left in memory.
        'cpu-independent': 1,
        'mastering-display': masteringDisplayOf(viewingData, true),
        cll: lightLevelsOf(viewingData),
      }),
    }),
  },
  hevc: {
    title: 'HEVC',
    name: av.FF_ENCODER_LIBX265,
    depths: [8, 10, 12],
    chromas: ALL_CHROMAS,
    needsWholeChroma: true,
    options: ({ quality, viewingData, mayReorder }) => ({
      preset: 'superfast',
      crf: rateFactor(quality, 18, 0.4),
      'x265-params': listed({
        'log-level': 'none',
        // Its note of its settings would name the machine's processor.
        info: 0,
        'frame-threads': 2,
        bframes: mayReorder ? undefined : 0,
        'master-display': masteringDisplayOf(viewingData, true),
        'max-cll': lightLevelsOf(viewingData),
      }),
    }),
  },
  av1: {
    title: 'AV1',
    name: av.FF_ENCODER_LIBSVTAV1,
    depths: [8, 10],
    chromas: ['4:2:0'],
    options: ({ quality, viewingData }) => ({
      preset: 10,
      crf: Math.round(rateFactor(quality, 20, 0.56)),
      'svtav1-params': listed({
        lp: 3,
        'mastering-display': masteringDisplayOf(viewingData, false),
        'content-light': lightLevelsOf(viewingData),
      }),
    }),
  },
  vp9: {
    title: 'VP9',
    name: av.FF_ENCODER_LIBVPX_VP9,
    depths: [8, 10, 12],
    chromas: ALL_CHROMAS,
    options: ({ quality }) => ({
      deadline: 'realtime',
      'cpu-used': 6,
      crf: Math.round(rateFactor(quality, 18, 0.56)),
      b: 0,
      'row-mt': 1,
      threads: 4,
    }),
  },
  prores: {
    title: 'ProRes',
    name: av.FF_ENCODER_PRORES_AW,
    depths: [10],
    chromas: ['4:2:2', '4:4:4'],
    // The profiles 0 to 4 are Proxy, LT, 422, HQ and 4444.
    options: ({ quality = DEFAULT_QUALITY, chroma }) => ({
      profile: chroma === '4:4:4' ? 4 : Math.min(Math.floor(quality / 25), 3),
      vendor: 'apl0',
      threads: 4,
    }),
  },
  ffv1: {
    title: 'FFV1',
    name: av.FF_ENCODER_FFV1,
    depths: [8, 10, 12, 16],
    chromas: ALL_CHROMAS,
    options: () => ({ level: 3, g: 1, threads: 4 }),
  },
};

/** The least sampling of an encoder that holds a picture's, or else the most that it has. */
export function samplingFor(
  { depths, chromas, needsWholeChroma }: EncoderProfile,
  { bits, chroma, width, height }: Sampling & Size,
): Sampling {
  const isRagged = width % 2 === 1 || (chroma === '4:2:0' && height % 2 === 1);
  const wanted = needsWholeChroma && isRagged ? '4:4:4' : chroma;
  return {
    bits: depths.find((depth) => depth >= bits) ?? depths[depths.length - 1],
    chroma: chromas.find((held) => held >= wanted) ?? chromas[chromas.length - 1],
  };
}

/** A constant rate factor that is `usual` at the default quality, and falls by `slope` with each step above it. */
function rateFactor(quality = DEFAULT_QUALITY, usual: number, slope: number): number {
  return usual - slope * (quality - DEFAULT_QUALITY);
}

function listed(parameters: Options): string {
  return Object.entries(parameters)
    .flatMap(([name, value]) => (value === undefined ? [] : [`${name}=${value}`]))
    .join(':');
}
