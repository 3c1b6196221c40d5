import type { Reporting } from '@rollstitch/core';
import { AudioSampleSink, AudioSampleSource, EncodedAudioPacketSource, EncodedPacketSink } from 'mediabunny';
import { getFirstEncodableAudioCodec, Quality, type AudioCodec, type InputAudioTrack, type Output } from 'mediabunny';
import { SOUND_LEAD_SECONDS } from '../shared/timeline.ts';
import { openInput } from './demuxer.ts';
import type { VideoFile } from './video-file.ts';

/** The codecs that MP4 holds and players play. */
const COPIED: readonly AudioCodec[] = ['aac', 'mp3', 'ac3', 'eac3', 'opus', 'flac'];
/** What both AAC and Opus encoders take. */
const CONVERTED = { sampleRate: 48_000, numberOfChannels: 2 };

/** A video's sound on its way into a new file. */
export interface Sound {
  /** Writes the sound that starts before a time of the source. */
  writeUntil(time: number): Promise<void>;
  close(): Promise<void>;
}

/** Yields the output time of each piece of sound, and writes that piece when it is resumed. */
type Pieces = AsyncGenerator<number, void>;

/** Adds the source's main sound track to an output that starts at the source's time `start`. */
export async function addSound(output: Output, source: VideoFile, start: number, reporting: Reporting): Promise<Sound> {
  const input = openInput(source.file);
  const track = await input.getPrimaryAudioTrack();
  const pieces = track && (await addTrack(output, track, source.clockStart + start));
  if (track && !pieces) {
    reporting.onWarning?.(`This browser cannot convert the sound of ${source.name}. The rollstitch command keeps it.`);
  }
  let next: IteratorResult<number, void> | undefined;
  return {
    async writeUntil(time) {
      if (!pieces) return;
      next ??= await pieces.next();
      while (!next.done && next.value < time - start) next = await pieces.next();
    },
    async close() {
      await pieces?.return();
      input.dispose();
    },
  };
}

async function addTrack(output: Output, track: InputAudioTrack, start: number): Promise<Pieces | undefined> {
  const codec = await track.getCodec();
  if (codec && COPIED.includes(codec)) {
    const target = new EncodedAudioPacketSource(codec);
    output.addAudioTrack(target);
    return copy(track, target, start);
  }
  const quality = new Quality({ bitrate: 192_000 });
  const newCodec = await getFirstEncodableAudioCodec(['aac', 'opus'], { ...CONVERTED, quality });
  if (!newCodec || !(await track.canDecode())) return undefined;
  const target = new AudioSampleSource({ codec: newCodec, quality, transform: CONVERTED });
  output.addAudioTrack(target);
  return convert(track, target, start);
}

async function* copy(track: InputAudioTrack, target: EncodedAudioPacketSource, start: number): Pieces {
  const sink = new EncodedPacketSink(track);
  const decoderConfig = (await track.getDecoderConfig()) ?? undefined;
  for await (const packet of sink.packets((await sink.getPacket(start - SOUND_LEAD_SECONDS)) ?? undefined)) {
    const timestamp = packet.timestamp - start;
    yield timestamp;
    await target.add(packet.clone({ timestamp }), { decoderConfig });
  }
}

async function* convert(track: InputAudioTrack, target: AudioSampleSource, start: number): Pieces {
  for await (const sample of new AudioSampleSink(track).samples(start)) {
    try {
      sample.setTimestamp(sample.timestamp - start);
      yield sample.timestamp;
      await target.add(sample);
    } finally {
      sample.close();
    }
  }
}
