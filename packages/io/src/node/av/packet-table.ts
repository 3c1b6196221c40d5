import { median } from '@rollstitch/core';
import { AV_CODEC_ID_H264, AV_PKT_FLAG_CORRUPT, AV_PKT_FLAG_DISCARD } from 'node-av/constants';
import type { FormatContext, Stream } from 'node-av/lib';
import { setImmediate } from 'node:timers/promises';
import { LENGTH_TOLERANCE } from '../../shared/video-frames.ts';
import { completeTimes, mayBeInterlaced } from './demuxer.ts';
import { MOST_SECONDS_SKIPPED, type Join } from './joins.ts';
import { createPacket, ticksOf } from './library.ts';

/** No codec shows a frame further than this from its place in decoding order. */
const MOST_REORDERING = 64;
const PACKETS_BETWEEN_PAUSES = 256;

/** One frame's packet. Times are in the stream's ticks, and NaN where the container has none. */
export interface PacketEntry {
  readonly pts: number;
  readonly dts: number;
  readonly duration: number;
  readonly isKey: boolean;
}

interface ScannedPacket extends PacketEntry {
  /** Whether it is a key frame or comes after one, perhaps one that an edit list hides. */
  readonly followsKey: boolean;
  /** Its offset in the file, or −1. */
  readonly position: number;
}

/** The frames that a stream's decoder will give, in the order in which it gives them. */
export interface PacketTable {
  readonly entries: readonly PacketEntry[];
  /** Whether a decoded frame's `pts` tells which it is. If not, as with B-frames in AVI, frames are counted. */
  readonly isTimed: boolean;
  readonly isCutOff: boolean;
  /** Whether some frames are coded as two fields, each in a packet of its own. */
  readonly hasFieldPackets: boolean;
  readonly joins: readonly Join[];
}

/**
 * Reads a stream's packets without decoding them.
 * @param until The tick after which no frame is needed.
 */
export async function readPacketTable(
  container: FormatContext,
  stream: Stream,
  until: number,
  signal: AbortSignal,
): Promise<PacketTable> {
  // Only in MPEG's streams can the clock leap ahead where recordings are joined. Elsewhere a gap is a pause.
  const longestStep = container.iformat?.name?.startsWith('mpeg')
    ? MOST_SECONDS_SKIPPED / stream.timeBase.toDouble()
    : Infinity;
  const { packets: scanned, isCutOff } = await scan(container, stream, until, longestStep, signal);
  const packets = withFieldsPaired(scanned, stream);
  const shown = packets.toSorted((a, b) => a.pts - b.pts);
  const isTimed = hasTrueTimes(packets, shown, stream.codecpar.videoDelay > 0, longestStep);
  const times = isTimed ? { entries: shown, joins: [] } : inventTimes(packets, stream, longestStep);
  return { ...times, isTimed, isCutOff, hasFieldPackets: packets.length < scanned.length };
}

async function scan(
  container: FormatContext,
  stream: Stream,
  until: number,
  longestStep: number,
  signal: AbortSignal,
): Promise<{ packets: ScannedPacket[]; isCutOff: boolean }> {
  const packets: ScannedPacket[] = [];
  const packet = createPacket();
  /** How far each stream goes, in its own ticks. */
  const ends: number[] = [];
  let packetsPastTheEnd = 0;
  let followsKey = false;
  let endsInMidPacket = false;
  try {
    for (let count = 1; container.readFrameSync(packet) >= 0; count++) {
      const { streamIndex, isKeyframe: isKey } = packet;
      const isVideo = streamIndex === stream.index;
      if (isVideo) completeTimes(packet, stream);
      followsKey ||= isVideo && isKey;
      const [pts, dts, duration] = [packet.pts, packet.dts, packet.duration].map(ticksOf);
      ends[streamIndex] = Math.max(ends[streamIndex] ?? 0, (pts || dts || 0) + duration);
      // An edit list marks the packets that are decoded only for others' sake.
      if (isVideo && !packet.hasFlags(AV_PKT_FLAG_DISCARD) && packet.size > 0) {
        if (Math.abs(dts - (packets.at(-1)?.dts ?? NaN)) > longestStep) until = Infinity;
        packets.push({ pts, dts, duration, isKey, followsKey, position: Number(packet.pos) });
        endsInMidPacket = packet.hasFlags(AV_PKT_FLAG_CORRUPT);
        if (dts > until && ++packetsPastTheEnd > MOST_REORDERING) return { packets, isCutOff: false };
      }
      packet.unref();
      if (count % PACKETS_BETWEEN_PAUSES === 0) await setImmediate(undefined, { signal });
    }
  } finally {
    packet.free();
  }
  if (endsInMidPacket) packets.pop();
  return { packets, isCutOff: endsInMidPacket || fallsShort(container, stream, ends) };
}

/** Whether the header promises more than was read. */
function fallsShort(container: FormatContext, stream: Stream, ends: readonly number[]): boolean {
  const tick = stream.timeBase.toDouble();
  const format = container.iformat?.name ?? '';
  const missingAfter = (statedEnd: number): number => (statedEnd - (ends[stream.index] ?? 0)) * tick;
  if (format === 'avi') return missingAfter(Number(stream.nbFrames)) > LENGTH_TOLERANCE;
  if (format.startsWith('mov')) return missingAfter(ticksOf(stream.duration)) > LENGTH_TOLERANCE;
  const lastEnd = Math.max(...container.streams.map(({ index, timeBase }) => (ends[index] ?? 0) * timeBase.toDouble()));
  return format.startsWith('matroska') && ticksOf(container.duration) / 1e6 - lastEnd > LENGTH_TOLERANCE;
}

/** Camcorders' H.264 may code a frame as two fields. The decoder gives one frame for both, at the time of the first. */
function withFieldsPaired(packets: ScannedPacket[], stream: Stream): ScannedPacket[] {
  if (stream.codecpar.codecId !== AV_CODEC_ID_H264 || !mayBeInterlaced(stream)) return packets;
  const frameTicks = 1 / (stream.codecpar.frameRate.toDouble() * stream.timeBase.toDouble());
  const isField = ({ duration }: PacketEntry): boolean => Math.abs(duration / frameTicks - 0.5) < 0.1;
  const frames: ScannedPacket[] = [];
  for (const packet of packets) {
    const last = frames.at(-1);
    if (last && isField(last) && isField(packet)) frames[frames.length - 1] = { ...last, duration: 2 * last.duration };
    else frames.push(packet);
  }
  return frames;
}

function hasTrueTimes(
  decoded: readonly PacketEntry[],
  shown: readonly PacketEntry[],
  reorders: boolean,
  longestStep: number,
): boolean {
  const rises = shown.every(({ pts }, i) => pts > (shown[i - 1]?.pts ?? -Infinity));
  // The clock starts again where recordings were joined end to end.
  const staysNear = decoded.every(({ pts }, i) => i < MOST_REORDERING || pts > decoded[i - MOST_REORDERING].pts);
  // Careless muxers stamp reordered frames in decoding order.
  const ignoresReordering = reorders && decoded.every(({ pts, dts }) => pts === dts);
  const leaps = shown.some(({ pts }, i) => pts - shown[i - 1]?.pts > longestStep);
  return rises && staysNear && !leaps && !ignoresReordering;
}

/**
 * The decoder gives one frame for each packet from the first key frame on. They keep the pace of the decoding times,
 * and where those are missing or start again, the usual pace.
 */
function inventTimes(
  packets: readonly ScannedPacket[],
  stream: Stream,
  longestStep: number,
): Pick<PacketTable, 'entries' | 'joins'> {
  const decodable = packets.filter(({ followsKey }) => followsKey);
  const steps = decodable.map(({ dts }, i) => decodable[i + 1]?.dts - dts);
  const rate = stream.avgFrameRate.toDouble() || stream.rFrameRate.toDouble() || 30;
  const usual = median(steps.filter((step) => step > 0)) || 1 / (rate * stream.timeBase.toDouble());
  let previous = Math.max(decodable[0]?.dts || 0, ticksOf(stream.startTime) || 0) - usual;
  let offset = NaN;
  const joins: Join[] = [];
  const entries = decodable.map(({ pts: stated, dts, duration, position }, i) => {
    const isOnPace = dts + offset > previous - usual && dts + offset < previous + longestStep;
    const pts = isOnPace ? Math.max(dts + offset, previous + 1) : previous + usual;
    if (!isOnPace && dts + offset > -Infinity) {
      const shift = (pts - (Number.isNaN(stated) ? dts : stated)) * stream.timeBase.toDouble();
      joins.push({ after: decodable[i - 1].position, by: position, shift });
    }
    if (!isOnPace) offset = pts - dts;
    previous = pts;
    return { pts, dts: NaN, duration, isKey: false };
  });
  return { entries, joins };
}
