import { RollstitchError } from '@rollstitch/core';
import { AV_DISPOSITION_ATTACHED_PIC, AVMEDIA_TYPE_AUDIO, AVMEDIA_TYPE_VIDEO } from 'node-av/constants';
import { avGetCodecName, Codec, type FormatContext, type Rational, type Stream } from 'node-av/lib';
import { resolve } from 'node:path';
import { DAMAGED_CONTAINER, detailOf, NO_VIDEO_TRACK, unreadable } from '../../shared/errors.ts';
import { checkPixels } from '../../shared/limits.ts';
import type { ReadOptions } from '../../shared/read-options.ts';
import { endTimeOf, type VideoDescription } from '../../shared/video-frames.ts';
import { loadedColourOf } from './colour.ts';
import { AvDecoder, type VideoTrack } from './decoder.ts';
import { openContainer, rememberStream } from './demuxer.ts';
import { readOrientation } from './display-matrix.ts';
import { ticksOf } from './library.ts';
import { readPacketTable, type PacketEntry } from './packet-table.ts';

/** A video file, with what a writer needs to make another like it. */
export interface VideoFile extends VideoDescription, Pick<VideoTrack, 'path' | 'colour' | 'tags'> {
  /** Seconds a tick. */
  readonly timeBase: Rational;
  /** The container's clock at time 0, in seconds. */
  readonly clockStart: number;
  readonly hasSound: boolean;
}

/** Reads a video's header and packet table. */
export async function openVideoFile(
  name: string,
  { to = Infinity }: ReadOptions,
  signal: AbortSignal,
): Promise<VideoFile> {
  const container = await openContainer(name);
  try {
    const stream = videoStreamOf(name, container);
    const { codecpar, timeBase } = stream;
    const clockStart = Math.max(ticksOf(container.startTime) / 1e6 || 0, 0);
    const track: VideoTrack = {
      path: resolve(name),
      ...rememberStream(stream),
      width: codecpar.width,
      height: codecpar.height,
      ...loadedColourOf(codecpar),
      ...(await readPacketTable(container, stream, (clockStart + to) / timeBase.toDouble(), signal)),
    };
    const entries = await decodableEntries(name, track);
    const startTick = Math.round(clockStart / timeBase.toDouble());
    const secondsOf = (ticks: number): number => (ticks * timeBase.num) / timeBase.den;
    const times = entries.map(({ pts }) => secondsOf(pts - startTick));
    return {
      ...track,
      name,
      orientation: readOrientation(codecpar),
      pixelAspect: [stream.sampleAspectRatio, codecpar.sampleAspectRatio].find(({ num }) => num > 0)?.toDouble() ?? 1,
      times,
      endTime: endTimeOf(times, secondsOf(entries.at(-1)?.duration ?? 0)),
      keyIndices: entries.flatMap(({ isKey }, index) => (isKey ? [index] : [])),
      openDecoder: () => openDecoder(name, { ...track, entries }),
      timeBase,
      clockStart,
      hasSound: container.streams.some((other) => other.codecpar.codecType === AVMEDIA_TYPE_AUDIO),
      metadata: container.metadata?.getAll() ?? {},
    };
  } finally {
    await container.closeInput();
  }
}

function videoStreamOf(name: string, container: FormatContext): Stream {
  const stream = container.streams[container.findBestStream(AVMEDIA_TYPE_VIDEO)] as Stream | undefined;
  if (!stream || stream.hasDisposition(AV_DISPOSITION_ATTACHED_PIC)) {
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

/** A stream that was cut between key frames starts with frames that may lack their references. Only trying tells. */
async function decodableEntries(name: string, track: VideoTrack): Promise<readonly PacketEntry[]> {
  if (!track.isTimed || track.entries[0]?.isKey) return track.entries;
  const decoder = await openDecoder(name, track);
  try {
    const first = await decoder.next(0);
    first?.release();
    return first ? track.entries.slice(first.index) : [];
  } finally {
    await decoder.close();
  }
}

async function openDecoder(name: string, track: VideoTrack): Promise<AvDecoder> {
  return AvDecoder.open(track).catch((error: unknown) => {
    if (error instanceof RollstitchError) throw error;
    throw unreadable(name, `its decoder does not start (${detailOf(error)}). Convert it to H.264 first`, error);
  });
}
