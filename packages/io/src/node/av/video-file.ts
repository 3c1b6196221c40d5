import { RollstitchError, type Size } from '@rollstitch/core';
import * as av from 'node-av/constants';
import { avGetCodecName, Codec, Rational, type FormatContext, type Stream } from 'node-av/lib';
import { resolve } from 'node:path';
import { DAMAGED_CONTAINER, detailOf, NO_VIDEO_TRACK, unreadable } from '../../shared/errors.ts';
import { checkPixels } from '../../shared/limits.ts';
import type { ReadOptions } from '../../shared/read-options.ts';
import type { VideoDecoder } from '../../shared/video-cursor.ts';
import { endTimeOf, type VideoDescription } from '../../shared/video-frames.ts';
import { loadedColourOf, type Coding, type LoadedColour } from './colour.ts';
import { AvDecoder, type FrameSource, type NumberedFrame, type VideoTrack } from './decoder.ts';
import { Deinterlacer, keyFieldsOf } from './deinterlacer.ts';
import { mayBeInterlaced, openContainer, rememberStream } from './demuxer.ts';
import { ticksOf } from './library.ts';
import { readPacketTable } from './packet-table.ts';
import { PictureConverter, type PictureTarget } from './picture-converter.ts';
import { namesOfLostData, readCrop, readOrientation, readViewingData, type ViewingData } from './side-data.ts';

/** A video file, with what a writer needs to make another like it. */
export interface VideoFile extends VideoDescription, LoadedColour, Pick<VideoTrack, 'path' | 'streamIndex' | 'joins'> {
  /** FFmpeg's name for its codec. */
  readonly codec: string;
  /** Seconds a tick. */
  readonly timeBase: Rational;
  /** The container's clock at time 0, in seconds. */
  readonly clockStart: number;
  readonly viewingData: ViewingData;
  /** What its pictures carry that no output can, for messages. */
  readonly lostData: readonly string[];
}

/** Reads a video's header and packet table. */
export async function openVideoFile(
  name: string,
  { to = Infinity }: ReadOptions,
  signal: AbortSignal,
): Promise<VideoFile> {
  const container = await openContainer(name);
  let first: NumberedFrame | undefined;
  try {
    const stream = videoStreamOf(name, container);
    const { codecpar, timeBase } = stream;
    const clockStart = Math.max(ticksOf(container.startTime) / 1e6 || 0, 0);
    const crop = readCrop(codecpar);
    const { width, height } = crop?.shown ?? codecpar;
    const target: PictureTarget = { width, height, crop, ...loadedColourOf(codecpar) };
    const table = await readPacketTable(container, stream, (clockStart + to) / timeBase.toDouble(), signal);
    const whole: VideoTrack = { path: resolve(name), ...rememberStream(stream), ...table };
    // Only decoding tells which frames of a stream that was cut between key frames have their references.
    const startsInMidGroup = table.isTimed && !table.entries[0]?.isKey;
    if (startsInMidGroup || target.hdr || mayBeInterlaced(stream)) first = await firstFrameOf(name, whole);
    const entries = startsInMidGroup ? table.entries.slice(first?.index ?? Infinity) : table.entries;
    const isInterlaced = first?.frame.hasFlags(av.AV_FRAME_FLAG_INTERLACED) ?? false;

    const startTick = Math.round(clockStart / timeBase.toDouble());
    const secondsOf = (ticks: number): number => (ticks * timeBase.num) / timeBase.den;
    const times = entries.map(({ pts }) => secondsOf(pts - startTick));
    const endTime = endTimeOf(times, secondsOf(entries.at(-1)?.duration ?? 0));
    const keyIndices = entries.flatMap(({ isKey }, index) => (isKey ? [index] : []));
    return {
      ...whole,
      ...target,
      name,
      codec: avGetCodecName(codecpar.codecId) ?? '',
      orientation: readOrientation(codecpar),
      pixelAspect: [stream.sampleAspectRatio, codecpar.sampleAspectRatio].find(({ num }) => num > 0)?.toDouble() ?? 1,
      times: isInterlaced ? fieldTimesOf(times, endTime) : times,
      endTime,
      keyIndices: isInterlaced ? keyFieldsOf(keyIndices) : keyIndices,
      deepBytes: target.recorded && bytesOf(target.recorded, target),
      openDecoder: async (purpose) => {
        const frames = await openDecoder(name, { ...whole, entries }, purpose);
        return picturesOf(isInterlaced ? new Deinterlacer(frames) : frames, target);
      },
      timeBase: isInterlaced ? new Rational(timeBase.num, 2 * timeBase.den) : timeBase,
      clockStart,
      metadata: container.metadata?.getAll() ?? {},
      viewingData: readViewingData(codecpar, first?.frame),
      lostData: namesOfLostData(codecpar, first?.frame),
    };
  } finally {
    first?.frame.free();
    await container.closeInput();
  }
}

function videoStreamOf(name: string, container: FormatContext): Stream {
  const stream = container.streams[container.findBestStream(av.AVMEDIA_TYPE_VIDEO)] as Stream | undefined;
  if (!stream || stream.hasDisposition(av.AV_DISPOSITION_ATTACHED_PIC)) {
    throw unreadable(name, container.nbStreams === 0 ? DAMAGED_CONTAINER : NO_VIDEO_TRACK);
  }
  const { codecpar } = stream;
  if (!Codec.findDecoder(codecpar.codecId)) {
    const codec = codecpar.codecTagString ?? avGetCodecName(codecpar.codecId);
    throw unreadable(name, `its codec (${codec}) is not supported. Convert it to H.264 first`);
  }
  if (codecpar.width === 0) throw unreadable(name, 'none of its frames decodes. Copy or record it again');
  checkPixels(name, codecpar);
  return stream;
}

async function firstFrameOf(name: string, track: VideoTrack): Promise<NumberedFrame | undefined> {
  const decoder = await openDecoder(name, track, 'glance');
  return decoder.next(0).finally(() => decoder.close());
}

/** A frame's second field comes half a frame later, also where a gap follows. */
function fieldTimesOf(times: readonly number[], endTime: number): number[] {
  const stepAfter = (i: number): number => (i < 0 ? Infinity : (times[i + 1] ?? endTime) - times[i]);
  return times.flatMap((time, i) => [time, time + (Math.min(stepAfter(i), stepAfter(i - 1)) || 1 / 30) / 2]);
}

function bytesOf({ bits, chroma }: Coding, { width, height }: Size): number {
  return Math.ceil(bits / 8) * { '4:2:0': 1.5, '4:2:2': 2, '4:4:4': 3 }[chroma] * width * height;
}

function picturesOf(frames: FrameSource, target: PictureTarget): VideoDecoder {
  const converter = new PictureConverter(target);
  return {
    seek: (keyIndex) => frames.seek(keyIndex),
    async next(firstWanted) {
      const next = await frames.next(firstWanted);
      if (!next) return undefined;
      const { index, frame } = next;
      return {
        index,
        toPicture: () => converter.toPlain(frame),
        toDeep: () => converter.toRecorded(frame),
        toGrey: (factor) => converter.shrinkLuma(frame, factor),
        release: () => frame.free(),
      };
    },
    close() {
      converter.free();
      return frames.close();
    },
  };
}

async function openDecoder(name: string, track: VideoTrack, purpose?: 'glance'): Promise<AvDecoder> {
  return AvDecoder.open(track, purpose).catch((error: unknown) => {
    if (error instanceof RollstitchError) throw error;
    throw unreadable(name, `its decoder does not start (${detailOf(error)}). Convert it to H.264 first`, error);
  });
}
