import { RollstitchError, type Size, type YuvColour } from '@rollstitch/core';
import { EncodedPacketSink, type EncodedPacket, type Input, type InputVideoTrack } from 'mediabunny';
import { DAMAGED_CONTAINER, unreadable } from '../shared/errors.ts';
import { checkPixels } from '../shared/limits.ts';
import { orientationOfMatrix } from '../shared/orientation.ts';
import { assumedMatrix, DEFAULT_COLOUR } from '../shared/pictures.ts';
import { endTimeOf, LENGTH_TOLERANCE, type VideoDescription } from '../shared/video-frames.ts';
import { WebDecoder } from './decoder.ts';
import { openInput, videoTrackOf } from './demuxer.ts';
import { unsupported } from './errors.ts';

const CODEC_NAMES: Readonly<Record<string, string>> = {
  avc: 'H.264',
  hevc: 'HEVC (H.265)',
  prores: 'ProRes',
  s263: 'H.263',
  mp4v: 'MPEG-4 Part 2',
};
const MATRICES: Readonly<Record<string, YuvColour['matrix']>> = {
  bt709: 'bt709',
  bt470bg: 'bt601',
  smpte170m: 'bt601',
  'bt2020-ncl': 'bt2020',
};
const HDR_TRANSFERS: Readonly<Record<string, 'PQ' | 'HLG'>> = { pq: 'PQ', hlg: 'HLG' };

/** A video file, with what the decoder and the encoder need of it. */
export interface VideoFile extends VideoDescription {
  readonly file: File;
  readonly colour: YuvColour;
  /** The file's own colour tags. */
  readonly tags: VideoColorSpaceInit;
  /** The container's clock at time 0, in seconds. */
  readonly clockStart: number;
}

/** Reads a video's header and packet table. */
export async function openVideoFile(file: File, signal: AbortSignal): Promise<VideoFile> {
  const input = openInput(file);
  try {
    if (!(await input.canRead())) throw await unknownContainer(file);
    return await describe(file, input, signal);
  } catch (error) {
    if (error instanceof RollstitchError || signal.aborted) throw error;
    throw unreadable(file.name, DAMAGED_CONTAINER, error);
  } finally {
    input.dispose();
  }
}

async function describe(file: File, input: Input, signal: AbortSignal): Promise<VideoFile> {
  const { name } = file;
  const track = await videoTrackOf(name, input);
  const size = { width: await track.getCodedWidth(), height: await track.getCodedHeight() };
  checkPixels(name, size);
  if (!(await track.canDecode())) {
    const codec = String((await track.getCodec()) ?? (await track.getInternalCodecId()));
    throw unsupported(name, `this ${CODEC_NAMES[codec] ?? codec.toUpperCase()} video`, 'H.264 in MP4');
  }
  const packets = await shownPackets(track, signal);
  const clockStart = Math.max(await input.getFirstTimestamp(), 0);
  const [a, b, , c, d] = await track.getTransformationMatrix();
  const { num, den } = await track.getPixelAspectRatio();
  const times = packets.map(({ timestamp }) => timestamp - clockStart);
  const video: VideoFile = {
    file,
    name,
    ...size,
    ...colourOf(await track.getColorSpace(), size),
    orientation: orientationOfMatrix([a, b, c, d]),
    pixelAspect: num / den,
    times,
    endTime: endTimeOf(times, packets.at(-1)?.duration),
    keyIndices: packets.flatMap(({ type }, index) => (type === 'key' ? [index] : [])),
    isCutOff:
      ((await input.getDurationFromMetadata([track])) ?? 0) - (await input.computeDuration()) > LENGTH_TOLERANCE,
    clockStart,
    openDecoder: () => WebDecoder.open(video),
  };
  return video;
}

/** The packets whose frames are shown, in that order: from the first key frame on, and not hidden by an edit list. */
async function shownPackets(track: InputVideoTrack, signal: AbortSignal): Promise<EncodedPacket[]> {
  const sink = new EncodedPacketSink(track);
  const firstKey = await sink.getFirstKeyPacket({ metadataOnly: true });
  if (!firstKey) return [];
  const packets: EncodedPacket[] = [];
  for await (const packet of sink.packets(firstKey, undefined, { metadataOnly: true })) {
    signal.throwIfAborted();
    if (packet.timestamp >= Math.max(firstKey.timestamp, 0)) packets.push(packet);
  }
  packets.sort((p, q) => p.timestamp - q.timestamp);
  return packets.filter(({ timestamp }, i) => timestamp !== packets[i - 1]?.timestamp);
}

function colourOf(tags: VideoColorSpaceInit, size: Size): Pick<VideoFile, 'colour' | 'tags' | 'hdr'> {
  const hdr = HDR_TRANSFERS[tags.transfer ?? ''];
  if (hdr || tags.matrix === 'rgb') return { colour: DEFAULT_COLOUR, tags: {}, hdr };
  return {
    colour: { matrix: MATRICES[tags.matrix ?? ''] ?? assumedMatrix(size), fullRange: tags.fullRange ?? false },
    tags,
    hdr,
  };
}

async function unknownContainer(file: File): Promise<RollstitchError> {
  if ((await file.slice(8, 12).text()) === 'AVI ') return unsupported(file.name, 'AVI files', 'H.264 in MP4');
  return unreadable(
    file.name,
    'it is not a video or image of a known format. Give an MP4, MOV, MKV or WebM file, or photos',
  );
}
