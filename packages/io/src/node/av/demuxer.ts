import { RollstitchError } from '@rollstitch/core';
import {
  AV_CODEC_ID_DVVIDEO,
  AV_FIELD_PROGRESSIVE,
  AV_NOPTS_VALUE,
  AVDISCARD_ALL,
  AVMEDIA_TYPE_VIDEO,
} from 'node-av/constants';
import { Codec, CodecContext, CodecParameters, FormatContext, type Packet, type Stream } from 'node-av/lib';
import { DAMAGED_CONTAINER, unreadable } from '../../shared/errors.ts';
import { checkPixels } from '../../shared/limits.ts';
import { sniff } from '../find-files.ts';
import { check, withOptions } from './library.ts';

/** Only containers that hold their own media. FFmpeg also knows playlists, which could name any file or address. */
const OPENING = {
  protocol_whitelist: 'file',
  format_whitelist: 'mov,matroska,avi,mpegts,mpeg,flv,asf,ogg,mxf,dv,nut,ivf,h264,hevc,yuv4mpegpipe',
};

/** A stream, and the parameters that looking into it gave. */
export interface KnownStream {
  readonly streamIndex: number;
  readonly parameters: CodecParameters;
}

/** A copy of what is known of a stream, which outlives its container. */
export function rememberStream({ index, codecpar }: Stream): KnownStream {
  const parameters = new CodecParameters();
  parameters.alloc();
  check(codecpar.copy(parameters));
  return { streamIndex: index, parameters };
}

/**
 * Opens a video file, which the caller closes with `closeInput`.
 * @param known What an earlier opening found out about one stream, if no other is needed.
 */
export async function openContainer(path: string, known?: KnownStream): Promise<FormatContext> {
  const container = new FormatContext();
  try {
    await withOptions(OPENING, (options) => container.openInput(`file:${path}`, null, options));
    // Looking into the streams decodes a frame, so the header's size is checked first.
    for (const { codecpar } of container.streams) {
      if (codecpar.codecType === AVMEDIA_TYPE_VIDEO) checkPixels(path, codecpar);
    }
    // MP4's index lists every stream and packet, so there that need be done only once.
    if (known && container.iformat?.name?.startsWith('mov'))
      check(known.parameters.copy(container.streams[known.streamIndex].codecpar));
    else check(await container.findStreamInfo());
    return container;
  } catch (error) {
    await container.closeInput();
    if (error instanceof RollstitchError) throw error;
    const reason =
      (await sniff(path)) === 'video'
        ? DAMAGED_CONTAINER
        : 'it is neither a video nor an image of a known format. Give an MP4, MOV, MKV, WebM or AVI file, or images';
    throw unreadable(path, reason, error);
  }
}

/** Has the container skip the data of all other streams. */
export function readOnly(container: FormatContext, indices: readonly number[]): void {
  for (const stream of container.streams) if (!indices.includes(stream.index)) stream.discard = AVDISCARD_ALL;
}

/** AVI has only decoding times. They are also the presentation times of a stream that reorders no frames. */
export function completeTimes(packet: Packet, stream: Stream): void {
  if (packet.pts === AV_NOPTS_VALUE && stream.codecpar.videoDelay === 0) packet.pts = packet.dts;
}

/** Whether the header says that a stream has fields, or leaves that to its frames as DV's does. */
export function mayBeInterlaced({ codecpar }: Stream): boolean {
  return Number(codecpar.toJSON().fieldOrder) > AV_FIELD_PROGRESSIVE || codecpar.codecId === AV_CODEC_ID_DVVIDEO;
}

/** An open decoder for a stream, which the caller frees with `freeContext`. */
export async function openCodec(stream: Stream, threads: number): Promise<CodecContext> {
  const codec = Codec.findDecoder(stream.codecpar.codecId);
  const context = new CodecContext();
  context.allocContext3(codec);
  try {
    check(context.parametersToContext(stream.codecpar));
    context.pktTimebase = stream.timeBase;
    context.threadCount = threads;
    check(await context.open2(codec));
    return context;
  } catch (error) {
    context.freeContext();
    throw error;
  }
}
