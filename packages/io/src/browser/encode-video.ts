import { createStage, type Frame, type Reporting, type RollstitchError } from '@rollstitch/core';
import type { OperatorFunction } from 'rxjs';
import { detailOf, unwritable } from '../shared/errors.ts';
import type { MetadataOptions } from '../shared/exif-fields.ts';
import { peek } from '../shared/peek.ts';
import type { Destination } from './destination.ts';
import { ORIGINS } from './origins.ts';
import type { VideoFile } from './video-file.ts';

/** Options of {@link encodeVideo} and {@link writeVideo}. */
export interface EncodeVideoOptions extends Reporting, MetadataOptions {
  /** For frames that something other than `readFrames` decoded: the file whose sound, times and tags they keep. */
  readonly original?: File;
}

/**
 * Encodes frames as one MP4 file in memory: H.264 where the browser can, else VP9 or AV1. Frames that came from a
 * video keep their timestamps, rotation, sound and tags.
 *
 * @example
 * readFrames(files).pipe(encodeVideo()).subscribe((blob) => (video.src = URL.createObjectURL(blob)));
 */
export function encodeVideo(options: EncodeVideoOptions = {}): OperatorFunction<Frame, Blob> {
  return createStage(async function* (frames, signal) {
    const encoded = await encode(frames, undefined, options, signal);
    if (encoded) yield new Blob([encoded.bytes ?? ''], { type: 'video/mp4' });
  });
}

/**
 * As {@link encodeVideo}, but into a file or a stream as the frames come, so that memory does not grow. A stream that
 * cannot seek gets a fragmented MP4. The stream is closed at the end, and aborted on failure, so a file stays as it was.
 *
 * @example
 * readFrames(files).pipe(writeVideo(await showSaveFilePicker())).subscribe();
 */
export function writeVideo(
  destination: Destination,
  options: EncodeVideoOptions = {},
): OperatorFunction<Frame, { readonly frameCount: number }> {
  return createStage(async function* (frames, signal) {
    const encoded = await encode(frames, destination, options, signal);
    if (encoded) yield { frameCount: encoded.frameCount };
  });
}

async function encode(
  input: AsyncIterable<Frame>,
  destination: Destination | undefined,
  options: EncodeVideoOptions,
  signal: AbortSignal,
): Promise<{ frameCount: number; bytes: ArrayBuffer | undefined } | undefined> {
  const [{ encodeMp4 }, { openMp4 }] = await Promise.all([import('./mp4-encoder.ts'), import('./mp4-target.ts')]);
  const target = await openMp4(destination).catch((error: unknown) => Promise.reject(failure(error)));
  try {
    const frames = await peek(input);
    if (!frames) return undefined;
    const source = ORIGINS.get(frames.first.footage) ?? (await openOriginal(options, signal));
    const frameCount = await encodeMp4(frames, source, target.output, options, signal);
    signal.throwIfAborted();
    return { frameCount, bytes: await target.commit() };
  } catch (error) {
    throw error instanceof DOMException && !signal.aborted ? failure(error) : error;
  } finally {
    await target.discard();
  }
}

async function openOriginal(
  { original, onWarning }: EncodeVideoOptions,
  signal: AbortSignal,
): Promise<VideoFile | undefined> {
  if (!original) return undefined;
  const { openVideoFile } = await import('./video-file.ts');
  return openVideoFile(original, signal, false).catch(() => {
    signal.throwIfAborted();
    onWarning?.(`This browser cannot copy any sound or tags of ${original.name}. The rollstitch command keeps them.`);
    return undefined;
  });
}

function failure(error: unknown): RollstitchError {
  const isDisk = error instanceof DOMException && /Quota|NotAllowed|NotFound|NoModification/.test(error.name);
  const reason = isDisk
    ? `the file cannot be written (${detailOf(error)}). Free some space, or choose another place`
    : `the browser's encoder failed (${detailOf(error)}). Use the rollstitch command`;
  return unwritable('the video', reason, error);
}
