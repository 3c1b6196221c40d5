import type { Frame, Reporting } from '@rollstitch/core';
import type { MetadataOptions } from '../shared/exif-fields.ts';
import { toneMappingWarning } from '../shared/video-frames.ts';
import type { Overwriting } from './check-output.ts';
import { ORIGINS } from './origins.ts';

/** Options of the stages that write. */
export interface WriteOptions extends Overwriting, MetadataOptions, Reporting {}

/** A finished video or folder of images. */
export interface WrittenFrames {
  readonly path: string;
  readonly frameCount: number;
}

/** The options, with the files that some frames came from counted among the inputs. */
export function protecting(frames: readonly Frame[], options: Overwriting): Required<Overwriting> {
  const footages = [...new Set(frames.map((frame) => frame.footage))];
  const sources = footages.flatMap((footage) => ORIGINS.get(footage)?.paths ?? []);
  return { force: options.force ?? false, inputs: [...(options.inputs ?? []), ...sources] };
}

/** Says so if images are made from an HDR video, since they are not HDR. */
export function warnOfToneMapping(frame: Frame | undefined, { onWarning }: Reporting): void {
  const video = frame && ORIGINS.get(frame.footage)?.video;
  if (video?.hdr) onWarning?.(toneMappingWarning(video.name, video.hdr));
}
