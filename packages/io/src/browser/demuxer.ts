import { BlobSource, Input, MATROSKA, MP4, MPEG_TS, QTFF, WEBM, type InputVideoTrack } from 'mediabunny';
import { DAMAGED_CONTAINER, NO_VIDEO_TRACK, unreadable } from '../shared/errors.ts';

/** Opens a video file, which the caller closes with `dispose`. */
export function openInput(file: File): Input {
  return new Input({ source: new BlobSource(file), formats: [MP4, QTFF, WEBM, MATROSKA, MPEG_TS] });
}

/** The track that players show. */
export async function videoTrackOf(name: string, input: Input): Promise<InputVideoTrack> {
  const track = await input.getPrimaryVideoTrack();
  if (track) return track;

  throw unreadable(name, (await input.getTracks()).length === 0 ? DAMAGED_CONTAINER : NO_VIDEO_TRACK);
}
