import type { Packet, Stream } from 'node-av/lib';
import { ticksOf } from './library.ts';
import type { Muxer } from './muxer.ts';

/** One of the source's tracks on its way to the output. */
export interface Track {
  readonly stream: Stream;
  /** What it has in the source and not in the output, for messages. */
  readonly loss?: string;
  /** Takes the source's next packet. */
  add(packet: Packet): Promise<void> | void;
  finish?(): Promise<void>;
  free?(): void;
}

/** The part of the source's clock that the output covers, in seconds. Its start is the output's time 0. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/**
 * Writes the packets that last into a span, such as subtitles and telemetry, and cuts them at its end.
 * @param cutsStart Whether one that begins earlier is cut there too. If not, an edit list hides its first part.
 */
export function writeWithin(
  muxer: Muxer,
  source: Stream,
  stream: Stream,
  span: Span,
  cutsStart: boolean,
): Track['add'] {
  const { timeBase } = source;
  const [start, end] = [span.start, span.end].map((time) => Math.round(time / timeBase.toDouble()));
  let last = -Infinity;
  return (packet) => {
    const [from, to] = [ticksOf(packet.pts), ticksOf(packet.pts) + Number(packet.duration)];
    const pts = cutsStart ? Math.max(from, start) : from;
    // Only Matroska lets packets share a time.
    if (!(from >= start || to > start) || from >= end || pts < last || (pts === last && muxer.isMovie)) return;
    last = pts;
    packet.pts = packet.dts = BigInt(pts - start);
    packet.duration = BigInt(Math.min(to, end) - pts);
    muxer.write(packet, timeBase, stream);
  };
}
