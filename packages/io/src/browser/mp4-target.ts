import { AppendOnlyStreamTarget, BufferTarget, Mp4OutputFormat, Output, StreamTarget } from 'mediabunny';
import type { Destination } from './destination.ts';

/** An MP4 file in the making. */
export interface Mp4Target {
  readonly output: Output;
  /** Keeps a finished file. One that was built in memory is returned. */
  commit(): Promise<ArrayBuffer | undefined>;
  /** Drops the file, unless it was committed. */
  discard(): Promise<void>;
}

/** Starts an MP4 in a destination, or else in memory. */
export async function openMp4(destination: Destination | undefined): Promise<Mp4Target> {
  const stream = destination && 'createWritable' in destination ? await destination.createWritable() : destination;
  const writer: WritableStreamDefaultWriter<unknown> | undefined = stream?.getWriter();
  // mediabunny closes its stream also when it is cancelled, which would keep half a file.
  const relay = new WritableStream<unknown>({ write: (chunk) => writer?.write(chunk) });
  const [fastStart, target] = !stream
    ? (['in-memory', new BufferTarget()] as const)
    : 'seek' in stream
      ? ([false, new StreamTarget(relay, { chunked: true })] as const)
      : (['fragmented', new AppendOnlyStreamTarget(relay)] as const);
  const output = new Output({ format: new Mp4OutputFormat({ fastStart, metadataFormat: 'mdta' }), target });
  return {
    output,
    async commit() {
      await writer?.close();
      return (target instanceof BufferTarget && target.buffer) || undefined;
    },
    async discard() {
      if (output.state === 'started') await output.cancel().catch(() => undefined);
      await writer?.abort().catch(() => undefined);
    },
  };
}
