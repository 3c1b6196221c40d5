import { RollstitchError, type Size, type YuvColour } from '@rollstitch/core';
import { EncodedPacketSink, type EncodedPacket, type Input, type InputVideoTrack } from 'mediabunny';
import { boxesIn, contentAt, findBox, handlerOf } from '../shared/boxes.ts';
import { numberAt, readerOf } from '../shared/bytes.ts';
import { DAMAGED_CONTAINER, unreadable } from '../shared/errors.ts';
import { checkPixels } from '../shared/limits.ts';
import { orientationOfMatrix } from '../shared/orientation.ts';
import { assumedMatrix, DEFAULT_COLOUR } from '../shared/pictures.ts';
import { endTimeOf, LENGTH_TOLERANCE, type VideoDescription } from '../shared/video-frames.ts';
import { WebDecoder, type WebTrack } from './decoder.ts';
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
const WIDE_PRIMARIES = ['bt2020', 'smpte431', 'smpte432'];
const OTHER_TRACKS: Readonly<Partial<Record<string, string>>> = {
  sbtl: 'subtitles',
  subt: 'subtitles',
  text: 'chapters',
  tmcd: 'timecode',
  meta: 'data tracks',
};
/** FFmpeg's names for QuickTime's classic tags. */
const TAG_NAMES: Readonly<Partial<Record<string, string>>> = {
  '©xyz': 'location',
  '©mak': 'make',
  '©mod': 'model',
  '©day': 'date',
  '©nam': 'title',
};
const MOVIE_EPOCH = Date.UTC(1904, 0);
const HDR_TRANSFERS: Readonly<Record<string, 'PQ' | 'HLG'>> = { pq: 'PQ', hlg: 'HLG' };

/** A video file, with what the decoder and the encoder need of it. */
export interface VideoFile extends VideoDescription, WebTrack {
  /** The file's own colour tags. */
  readonly tags: VideoColorSpaceInit;
  /** What its tracks hold besides pictures and sound, for messages. */
  readonly otherTracks: readonly string[];
}

/** Reads a video's header and packet table. Unless it is `decoded` here, its codec does not matter. */
export async function openVideoFile(file: File, signal: AbortSignal, decoded = true): Promise<VideoFile> {
  const input = openInput(file);
  try {
    if (!(await input.canRead())) throw await unknownContainer(file);
    return await describe(file, input, signal, decoded);
  } catch (error) {
    if (error instanceof RollstitchError || signal.aborted) throw error;
    throw unreadable(file.name, DAMAGED_CONTAINER, error);
  } finally {
    input.dispose();
  }
}

async function describe(file: File, input: Input, signal: AbortSignal, decoded: boolean): Promise<VideoFile> {
  const { name } = file;
  const track = await videoTrackOf(name, input);
  const size = { width: await track.getCodedWidth(), height: await track.getCodedHeight() };
  checkPixels(name, size);
  if (decoded && !(await track.canDecode())) {
    const codec = String((await track.getCodec()) ?? (await track.getInternalCodecId()));
    throw unsupported(name, `this ${CODEC_NAMES[codec] ?? codec.toUpperCase()} video`, 'H.264 in MP4');
  }
  const packets = await shownPackets(name, track, signal);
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
    ...(await extrasOf(file, input)),
    openDecoder: () => WebDecoder.open(video),
  };
  return video;
}

/** The packets whose frames are shown, in that order: from the first key frame on, and not hidden by an edit list. */
async function shownPackets(name: string, track: InputVideoTrack, signal: AbortSignal): Promise<EncodedPacket[]> {
  const sink = new EncodedPacketSink(track);
  const firstKey = await sink.getFirstKeyPacket({ metadataOnly: true });
  if (!firstKey) return [];
  const packets: EncodedPacket[] = [];
  let keyTime = -Infinity;
  for await (const packet of sink.packets(firstKey, undefined, { metadataOnly: true })) {
    signal.throwIfAborted();
    if (packet.type === 'key') {
      // mediabunny finds packets by their time, which then no longer tells them apart.
      if (packet.timestamp <= keyTime) throw unsupported(name, 'recordings that are joined end to end', 'MP4');
      keyTime = packet.timestamp;
    }
    if (packet.timestamp >= Math.max(firstKey.timestamp, 0)) packets.push(packet);
  }
  packets.sort((p, q) => p.timestamp - q.timestamp);
  return packets.filter(({ timestamp }, i) => timestamp !== packets[i - 1]?.timestamp);
}

function colourOf(tags: VideoColorSpaceInit, size: Size): Pick<VideoFile, 'colour' | 'tags' | 'hdr' | 'isRedrawn'> {
  const hdr = HDR_TRANSFERS[tags.transfer ?? ''];
  const isRedrawn = !!hdr || tags.matrix === 'rgb' || WIDE_PRIMARIES.includes(tags.primaries ?? '');
  if (isRedrawn) return { colour: DEFAULT_COLOUR, tags: {}, hdr, isRedrawn };
  return {
    isRedrawn,
    colour: { matrix: MATRICES[tags.matrix ?? ''] ?? assumedMatrix(size), fullRange: tags.fullRange ?? false },
    tags,
    hdr,
  };
}

/** mediabunny gives neither an MP4's creation time nor its other tracks, so they come from its boxes. */
async function extrasOf(file: File, input: Input): Promise<Pick<VideoFile, 'metadata' | 'otherTracks'>> {
  const movie = (await findBox(readerOf(file), 'moov'))?.content;
  const header = contentAt(movie, 'mvhd');
  const created = header && numberAt(header, 4, header[0] === 1 ? 8 : 4);
  const metadata: Record<string, string> = {};
  if (created && created < 2 ** 33) metadata.creation_time = new Date(MOVIE_EPOCH + 1000 * created).toISOString();
  for (const [key, value] of Object.entries((await input.getMetadataTags()).raw ?? {})) {
    if (typeof value === 'string' && (key in TAG_NAMES || key.includes('.'))) metadata[TAG_NAMES[key] ?? key] = value;
  }
  const tracks = boxesIn(movie).filter(({ type }) => type === 'trak');
  return { metadata, otherTracks: tracks.flatMap(({ content }) => OTHER_TRACKS[handlerOf(content)] ?? []) };
}

async function unknownContainer(file: File): Promise<RollstitchError> {
  if ((await file.slice(8, 12).text()) === 'AVI ') return unsupported(file.name, 'AVI files', 'H.264 in MP4');
  return unreadable(
    file.name,
    'it is not a video or image of a known format. Give an MP4, MOV, MKV or WebM file, or photos',
  );
}
