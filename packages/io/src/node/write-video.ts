import { createStage, type Frame } from '@rollstitch/core';
import { dirname } from 'node:path';
import type { OperatorFunction } from 'rxjs';
import { loadAhead } from '../shared/load-ahead.ts';
import { peek } from '../shared/peek.ts';
import { checkOutput } from './check-output.ts';
import { ORIGINS } from './origins.ts';
import { videoFormatOf } from './output-formats.ts';
import { createPacer } from './pacing.ts';
import { Staging } from './staging.ts';
import { checkEncoding, type EncodingOptions } from './video-codecs.ts';
import { protecting, type WriteOptions, type WrittenFrames } from './write-options.ts';

/** Options of {@link writeVideo}. */
export interface WriteVideoOptions extends WriteOptions, EncodingOptions {}

/**
 * Saves frames as a video, in the container that the path's extension names. Frames that came from a video keep
 * their timestamps, rotation, depth and colours, and its other tracks, chapters and tags. One warning names what the
 * container or the codec cannot hold.
 *
 * @example
 * readFrames('walk.mp4', { from: 1, to: 3 }).pipe(writeVideo('part.mp4')).subscribe();
 */
export function writeVideo(path: string, options: WriteVideoOptions = {}): OperatorFunction<Frame, WrittenFrames> {
  checkEncoding(path, options);
  return createStage(async function* (input, signal) {
    checkOutput(path, { ...options, kind: 'video' });
    const frames = await peek(input);
    if (!frames) return;
    const { VideoWriter } = await import('./av/video-writer.ts');
    const source = ORIGINS.get(frames.first.footage)?.video;

    yield await Staging.run(dirname(path), protecting([frames.first], options), signal, async (staging) => {
      const target = { name: path, path: staging.reserve(path), format: videoFormatOf(path) };
      const writer = new VideoWriter(target, source, options);
      const pace = createPacer();
      let frameCount = 0;
      try {
        for await (const [frame, picture] of loadAhead(frames.all, (each) => writer.load(each, signal))) {
          await writer.add(frame, picture);
          await pace(signal);
          frameCount++;
          options.onProgress?.({ step: 'writing', done: frameCount, total: frame.footage.frameCount });
        }
        await writer.finish();
      } finally {
        await writer.close();
      }
      return { path, frameCount };
    });
  });
}
