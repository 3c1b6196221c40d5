import { createStage, type Frame, type Reporting } from '@rollstitch/core';
import type { OperatorFunction } from 'rxjs';
import { detailOf, unwritable } from '../shared/errors.ts';
import { peek } from '../shared/peek.ts';
import { ORIGINS } from './origins.ts';

/**
 * Encodes frames as one MP4 file: H.264 where the browser can, else VP9 or AV1. Frames that came from a video keep
 * their timestamps, rotation and sound.
 *
 * @example
 * readFrames(files).pipe(encodeVideo()).subscribe((blob) => (video.src = URL.createObjectURL(blob)));
 */
export function encodeVideo(options: Reporting = {}): OperatorFunction<Frame, Blob> {
  return createStage(async function* (input, signal) {
    const frames = await peek(input);
    if (!frames) return;
    const { encodeMp4 } = await import('./mp4-encoder.ts');
    yield await encodeMp4(frames, ORIGINS.get(frames.first.footage), options, signal).catch((error: unknown) => {
      if (!(error instanceof DOMException) || signal.aborted) throw error;
      throw unwritable(
        'the video',
        `the browser's encoder failed (${detailOf(error)}). Use the rollstitch command`,
        error,
      );
    });
  });
}
