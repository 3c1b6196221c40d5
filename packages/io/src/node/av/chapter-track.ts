import { AVDISCARD_DEFAULT, AVMEDIA_TYPE_VIDEO, AVSEEK_FLAG_BACKWARD } from 'node-av/constants';
import { Rational, type Stream } from 'node-av/lib';
import type { Chapter } from '../containers/chapters.ts';
import { readMatroskaChapters } from '../containers/matroska.ts';
import { chapterTracksOf, readChapterList } from '../containers/movie.ts';
import { readTimedText, timedText } from '../containers/timed-text.ts';
import { withBytesOf } from '../read-bytes.ts';
import { openContainer, readOnly } from './demuxer.ts';
import { createPacket } from './library.ts';
import type { Muxer } from './muxer.ts';
import type { OpenSource } from './tracks.ts';

const MILLISECOND = new Rational(1, 1000);

/** A video's chapters, on its container's clock. */
export async function readChapters({ path, container, movie }: OpenSource): Promise<Chapter[]> {
  if (container.iformat?.name?.startsWith('matroska')) return withBytesOf(path, readMatroskaChapters);
  const ids = chapterTracksOf(movie);
  const track = container.streams.find(
    ({ id, codecpar }) => ids.includes(id) && codecpar.codecType !== AVMEDIA_TYPE_VIDEO,
  );
  return track ? readChapterTrack(path, track.index) : readChapterList(movie);
}

/** Adds the track in which an MP4 or MOV holds its chapters. */
export function addChapterTrack(muxer: Muxer): Stream {
  return muxer.addData(MILLISECOND);
}

/** Writes chapters into their track. */
export function writeChapterTrack(muxer: Muxer, stream: Stream, chapters: readonly Chapter[]): void {
  const packet = createPacket();
  try {
    chapters.forEach(({ start, end, title }, i) => {
      // The track has no gaps.
      const [pts, next] = [start, chapters[i + 1]?.start ?? end].map((time) => BigInt(Math.round(1000 * time)));
      packet.data = timedText(title);
      muxer.write(
        Object.assign(packet, { pts, dts: pts, duration: next - pts, isKeyframe: true }),
        MILLISECOND,
        stream,
      );
    });
  } finally {
    packet.free();
  }
}

async function readChapterTrack(path: string, index: number): Promise<Chapter[]> {
  const [container, packet] = [await openContainer(path), createPacket()];
  try {
    readOnly(container, [index]);
    container.streams[index].discard = AVDISCARD_DEFAULT;
    // Looking into the other streams has passed over its first packets.
    await container.seekFrame(index, 0n, AVSEEK_FLAG_BACKWARD);
    const tick = container.streams[index].timeBase.toDouble();
    const chapters: Chapter[] = [];
    for (; container.readFrameSync(packet) >= 0; packet.unref()) {
      const { streamIndex, pts, data } = packet;
      const title = streamIndex === index && data ? readTimedText(data) : '';
      if (title !== '') chapters.push({ start: Number(pts) * tick, end: Infinity, title });
    }
    return chapters;
  } finally {
    packet.free();
    await container.closeInput();
  }
}
