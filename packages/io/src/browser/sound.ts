import type { Reporting } from '@rollstitch/core';
import {
  AppendOnlyStreamTarget,
  AudioSampleSink,
  AudioSampleSource,
  EncodedAudioPacketSource,
  EncodedPacketSink,
} from 'mediabunny';
import { getFirstEncodableAudioCodec, Quality, type AudioCodec, type InputAudioTrack, type Output } from 'mediabunny';
import { detailOf, unreadable } from '../shared/errors.ts';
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

/** Adds the source's sound tracks to an output that starts at the source's time `start`, and names what is left out. */
export async function addSound(output: Output, source: VideoFile, start: number, reporting: Reporting): Promise<Sound> {
  const input = openInput(source.file);
  const tracks: { readonly pieces: Pieces; next?: IteratorResult<number, void> }[] = [];
  const lost = new Set(source.otherTracks);
  for (const track of await input.getAudioTracks()) {
    const pieces = await addTrack(output, track, source.clockStart + start);
    if (pieces) tracks.push({ pieces });
    else lost.add('sound');
  }
  if (lost.size > 0) {
    const what = new Intl.ListFormat('en-GB').format(lost);
    reporting.onWarning?.(`This browser leaves out the ${what} of ${source.name}. The rollstitch command keeps more.`);
  }
  return {
    async writeUntil(time) {
      try {
        for (const track of tracks) {
          track.next ??= await track.pieces.next();
          while (!track.next.done && track.next.value < time - start) track.next = await track.pieces.next();
        }
      } catch (error) {
        if (error instanceof DOMException) throw error;
        throw unreadable(
          source.name,
          `this browser cannot follow its sound (${detailOf(error)}). Use the rollstitch command`,
          error,
        );
      }
    },
    async close() {
      for (const { pieces } of tracks) await pieces.return();
      input.dispose();
    },
  };
}

async function addTrack(output: Output, track: InputAudioTrack, start: number): Promise<Pieces | undefined> {
  const codec = await track.getCodec();
  const labels = { languageCode: await track.getLanguageCode(), disposition: await track.getDisposition() };
  if (codec && COPIED.includes(codec)) {
    const target = new EncodedAudioPacketSource(codec);
    output.addAudioTrack(target, labels);
    // A fragmented file has no edit list to hide sound from before the start.
    return copy(track, target, start, output.target instanceof AppendOnlyStreamTarget ? 0 : SOUND_LEAD_SECONDS);
  }
  const quality = new Quality({ bitrate: 192_000 });
  const newCodec = await getFirstEncodableAudioCodec(['aac', 'opus'], { ...CONVERTED, quality });
  if (!newCodec || !(await track.canDecode())) return undefined;
  const target = new AudioSampleSource({ codec: newCodec, quality, transform: CONVERTED });
  output.addAudioTrack(target, labels);
  return convert(track, target, start);
}

async function* copy(track: InputAudioTrack, target: EncodedAudioPacketSource, start: number, lead: number): Pieces {
  const sink = new EncodedPacketSink(track);
  const decoderConfig = (await track.getDecoderConfig()) ?? undefined;
  let last = -Infinity;
  for await (const packet of sink.packets((await sink.getPacket(start - lead)) ?? undefined)) {
    const timestamp = packet.timestamp - start;
    if (timestamp <= last || (lead === 0 && timestamp < 0)) continue;
    last = timestamp;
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
