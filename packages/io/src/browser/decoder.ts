import { VideoSampleSink, type Input, type VideoSample } from 'mediabunny';
import type { DecodedFrame, VideoDecoder } from '../shared/video-cursor.ts';
import { openInput, videoTrackOf } from './demuxer.ts';
import { sampleToPicture, type PictureCoding } from './sample-to-picture.ts';

/** WebCodecs rounds times to microseconds. */
const TIME_TOLERANCE = 2e-6;

/** The video track that a decoder reads. */
export interface WebTrack extends PictureCoding {
  readonly file: File;
  readonly name: string;
  readonly times: readonly number[];
  readonly keyIndices: readonly number[];
  /** The container's clock at time 0, in seconds. */
  readonly clockStart: number;
}

/** Decodes a file's video with WebCodecs, and tells each frame's place in the packet table. */
export class WebDecoder implements VideoDecoder {
  readonly #video: WebTrack;
  readonly #input: Input;
  readonly #sink: VideoSampleSink;
  #samples: AsyncGenerator<VideoSample, void> | undefined;
  #nextIndex = 0;

  private constructor(video: WebTrack, input: Input, sink: VideoSampleSink) {
    this.#video = video;
    this.#input = input;
    this.#sink = sink;
  }

  static async open(video: WebTrack): Promise<WebDecoder> {
    const input = openInput(video.file);
    return new WebDecoder(video, input, new VideoSampleSink(await videoTrackOf(video.name, input)));
  }

  async seek(keyIndex: number): Promise<void> {
    await this.#samples?.return();
    this.#samples = undefined;
    this.#nextIndex = keyIndex;
  }

  async next(): Promise<DecodedFrame | undefined> {
    const { times, clockStart } = this.#video;
    for (let sample = await this.#nextSample(); sample; sample = await this.#nextSample()) {
      const [current, time] = [sample, sample.timestamp - clockStart];
      while (times[this.#nextIndex] < time - TIME_TOLERANCE) this.#nextIndex++;
      if (times[this.#nextIndex] <= time + TIME_TOLERANCE) {
        return {
          index: this.#nextIndex++,
          toPicture: () => sampleToPicture(current, this.#video),
          release: () => current.close(),
        };
      }
      sample.close();
    }
    return undefined;
  }

  async close(): Promise<void> {
    await this.#samples?.return();
    this.#input.dispose();
  }

  /** A browser's decoder stops at the first damaged packet, so decoding starts again at the next key frame. */
  async #nextSample(): Promise<VideoSample | undefined> {
    const { times, clockStart, keyIndices } = this.#video;
    while (this.#nextIndex < times.length) {
      this.#samples ??= this.#sink.samples(clockStart + times[this.#nextIndex] + TIME_TOLERANCE);
      try {
        return (await this.#samples.next()).value ?? undefined;
      } catch {
        await this.seek(keyIndices.find((index) => index > this.#nextIndex) ?? times.length);
      }
    }
    return undefined;
  }
}
