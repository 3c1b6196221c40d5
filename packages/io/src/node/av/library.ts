import { AV_LOG_QUIET, AV_NOPTS_VALUE, AVERROR_EOF } from 'node-av/constants';
import { Dictionary, FFmpegError, Frame, Log, Packet, PosixError } from 'node-av/lib';
import { getSystemErrorName } from 'node:util';

/** Its number differs between systems. */
const AVERROR_EAGAIN = FFmpegError.AVERROR(PosixError.EAGAIN);

// FFmpeg would write to standard error. What matters reaches the user as an error or a warning.
Log.setLevel(AV_LOG_QUIET);

/** Passes on an FFmpeg function's result, or throws it. System errors get Node's `code`, such as `ENOSPC`. */
export function check(status: number): number {
  if (status >= 0) return status;
  throw Object.assign(new Error(FFmpegError.strerror(status)), { code: getSystemErrorName(status) });
}

/** Whether a codec or filter gave something: false if it needs more input or has ended. Throws its errors. */
export function gave(status: number): boolean {
  return status !== AVERROR_EAGAIN && status !== AVERROR_EOF && check(status) >= 0;
}

/** A timestamp as a number; NaN where the file has none. */
export function ticksOf(timestamp: bigint): number {
  return timestamp === AV_NOPTS_VALUE ? NaN : Number(timestamp);
}

/** An empty frame, which the caller frees. */
export function createAvFrame(): Frame {
  const frame = new Frame();
  frame.alloc();
  return frame;
}

/** An empty packet, which the caller frees. */
export function createPacket(): Packet {
  const packet = new Packet();
  packet.alloc();
  return packet;
}

/** Named options of an FFmpeg function. */
export type Options = Readonly<Record<string, string | number | undefined>>;

/** Calls an FFmpeg function that takes options, and checks its result. */
export async function withOptions(options: Options, call: (dictionary: Dictionary) => Promise<number>): Promise<void> {
  const dictionary = Dictionary.fromObject(options);
  try {
    check(await call(dictionary));
  } finally {
    dictionary.free();
  }
}
