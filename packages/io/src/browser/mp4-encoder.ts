import type { Frame, Reporting } from '@rollstitch/core';
import { getFirstEncodableVideoCodec, Quality, type Output } from 'mediabunny';
import { VideoSample, VideoSampleSource, type VideoSampleInit } from 'mediabunny';
import { unwritable } from '../shared/errors.ts';
import type { MetadataOptions } from '../shared/exif-fields.ts';
import { DISPLAY_MATRICES } from '../shared/orientation.ts';
import type { Peeked } from '../shared/peek.ts';
import { fitToShape, videoShapeOf, type VideoShape } from '../shared/pictures.ts';
import { later } from '../shared/recording-tags.ts';
import { Timeline } from '../shared/timeline.ts';
import { addSound, type Sound } from './sound.ts';
import type { VideoFile } from './video-file.ts';

/** Generous, because browsers' encoders are made for video calls and need more bits than x264 for the same picture. */
const BITS_PER_PIXEL = 0.4;

/** Encodes frames, and the sound and tags of the video that they came from. Returns how many frames there were. */
export async function encodeMp4(
  { first, all }: Peeked<Frame>,
  source: VideoFile | undefined,
  output: Output,
  options: Reporting & MetadataOptions,
  signal: AbortSignal,
): Promise<number> {
  const firstPicture = await first.load(signal);
  const shape = videoShapeOf(first, firstPicture, true);
  const timeline = new Timeline(first, source);
  const pictures = await addPictures(output, shape, first.footage.framePeriod);
  const layout = sampleLayoutOf(shape, source);
  let sound: Sound | undefined;
  try {
    sound = source && (await addSound(output, source, timeline.start, options));
    const tags = Object.entries(options.stripMetadata ? {} : (source?.metadata ?? {}));
    output.setMetadataTags({
      raw: Object.fromEntries(tags.map(([key, value]) => [key, later(value, timeline.start)])),
    });
    await output.start();
    let done = 0;
    for await (const frame of all) {
      const { data } = fitToShape(frame, done++ === 0 ? firstPicture : await frame.load(signal), shape);
      const { time, duration } = timeline.place(frame);
      const sample = new VideoSample(data, { ...layout, timestamp: time, duration });
      await pictures.add(sample).finally(() => sample.close());
      await sound?.writeUntil(timeline.start + time);
      options.onProgress?.({ step: 'writing', done, total: frame.footage.frameCount });
    }
    await sound?.writeUntil(timeline.end);
    await output.finalize();
    return done;
  } finally {
    await sound?.close();
  }
}

async function addPictures(output: Output, shape: VideoShape, framePeriod: number): Promise<VideoSampleSource> {
  const { width, height } = shape;
  const quality = new Quality({ bitrate: Math.round((BITS_PER_PIXEL * width * height) / framePeriod) });
  const codec = await getFirstEncodableVideoCodec(['avc', 'vp9', 'av1'], { width, height, quality });
  if (!codec) {
    throw unwritable('the video', `this browser cannot encode ${width}×${height} pixels. Use the rollstitch command`);
  }
  const pictures = new VideoSampleSource({ codec, quality });
  const [a, b, c, d] = DISPLAY_MATRICES[shape.orientation];
  output.addVideoTrack(pictures, { transformationMatrix: [a, b, 0, c, d, 0, 0, 0, 1] });
  return pictures;
}

function sampleLayoutOf(
  { width, height, pixelAspect, colour }: VideoShape,
  source: VideoFile | undefined,
): VideoSampleInit & Required<Pick<VideoSampleInit, 'format' | 'codedWidth' | 'codedHeight'>> {
  const matrix = { bt601: 'smpte170m', bt709: 'bt709', bt2020: 'bt2020-ncl' }[colour.matrix];
  return {
    format: 'I420',
    codedWidth: width,
    codedHeight: height,
    displayWidth: Math.round(width * Math.max(pixelAspect, 1)),
    displayHeight: Math.round(height / Math.min(pixelAspect, 1)),
    colorSpace: {
      primaries: source?.tags.primaries ?? 'bt709',
      transfer: source?.tags.transfer ?? 'bt709',
      matrix: matrix as VideoMatrixCoefficients,
      fullRange: colour.fullRange,
    },
  };
}
