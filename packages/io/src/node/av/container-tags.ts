import { later, type RecordingTags } from '../../shared/recording-tags.ts';
import { laterTimecode } from '../containers/timecode.ts';
import type { VideoFormat } from '../output-formats.ts';
import type { OpenSource } from './tracks.ts';

/** Tags that describe the old file's making rather than the recording. */
const STALE =
  /^(major_brand|minor_version|compatible_brands|encoder|software|duration|bps|number_of|_stat|operational_pattern|.*(uid|umid)$|.*_version_num|application_platform|timecode|location-)/;

/** The tags that FFmpeg writes into the containers that hold only some. */
const HELD: Readonly<Partial<Record<VideoFormat, RegExp>>> = {
  avi: /^(title|artist|album|comment|copyright|genre|date|language|timecode)$/,
  '3gp': /^(title|artist|author|album|comment|copyright|genre|date|creation_time|location)$/,
};

/** The source's tags and timecode for a video that starts so many seconds into it, and has some frame period. */
export function tagsAfter(
  { metadata, container, streamIndex }: OpenSource,
  seconds: number,
  framePeriod: number,
): RecordingTags {
  // Matroska has its names in capitals.
  const named = Object.entries(metadata).map(([key, value]) => [
    /[a-z]/.test(key) ? key : key.toLowerCase().replace('iso6709', 'ISO6709'),
    value,
  ]);
  const tags: Record<string, string> = Object.fromEntries(
    named.filter(([key]) => !STALE.test(key)).map(([key, value]) => [key, later(value, seconds)]),
  );
  // That is where MXF has the time of recording.
  if (tags.modification_date) tags.creation_time ??= tags.modification_date;

  const video = container.streams[streamIndex];
  const counter = container.streams.find(({ codecpar }) => codecpar.codecTagString === 'tmcd') ?? video;
  const stated = [counter, video, container].map((holder) => holder.metadata?.get('timecode')).find(Boolean);
  const rate = counter.avgFrameRate.toDouble() || video.avgFrameRate.toDouble() || 1 / framePeriod;
  const timecode = stated && laterTimecode(stated, seconds, rate, 1 / framePeriod);
  return { ...tags, ...(timecode && { timecode }) };
}

/** What a container cannot hold of some tags, for messages. */
export function namesOfLostTags(tags: RecordingTags, format: VideoFormat): string[] {
  const lost = Object.keys(tags).filter((key) => HELD[format]?.test(key) === false);
  return lost.map((key) => (key === 'timecode' ? key : 'tags'));
}
