import { Dictionary, type Stream } from 'node-av/lib';
import { open } from 'node:fs/promises';
import { findBox } from '../../shared/boxes.ts';
import type { MetadataOptions } from '../../shared/exif-fields.ts';
import type { Timeline } from '../../shared/timeline.ts';
import { trimChapters, type Chapter } from '../containers/chapters.ts';
import { patchMatroska, roomForMatroskaChapters } from '../containers/matroska.ts';
import {
  editMovie,
  roomForMovieEdits,
  tagsForMovie,
  tagsForMuxer,
  tagsOfMovie,
  type MovieEdits,
} from '../containers/movie.ts';
import { withBytesOf } from '../read-bytes.ts';
import { addChapterTrack, readChapters, writeChapterTrack } from './chapter-track.ts';
import { namesOfLostTags, tagsAfter } from './container-tags.ts';
import { openContainer } from './demuxer.ts';
import type { Muxer } from './muxer.ts';
import { Tracks, type OpenSource } from './tracks.ts';
import type { VideoFile } from './video-file.ts';

/** Everything beside the pictures that goes from a video into a new file: tracks, chapters and tags. */
export class Extras {
  readonly #source: OpenSource;
  readonly #muxer: Muxer;
  readonly #timeline: Timeline;
  readonly #tracks: Tracks;
  #chapters: readonly Chapter[] = [];
  #chapterTrack: Stream | undefined;
  #edits: MovieEdits | undefined;
  /** The bytes that the muxer leaves free in the header, for what it cannot write itself. */
  #room = 0;

  private constructor(source: OpenSource, muxer: Muxer, timeline: Timeline) {
    this.#source = source;
    this.#muxer = muxer;
    this.#timeline = timeline;
    this.#tracks = new Tracks(source);
  }

  static async open(video: VideoFile, muxer: Muxer, timeline: Timeline): Promise<Extras> {
    const movie = (await withBytesOf(video.path, (read) => findBox(read, 'moov')))?.content;
    return new Extras({ ...video, movie, container: await openContainer(video.path) }, muxer, timeline);
  }

  /** Starts the file, whose only stream so far is `video`. Returns the names of what it cannot hold. */
  async start(video: Stream, options: MetadataOptions): Promise<string[]> {
    const [source, muxer, { start, plannedEnd }] = [this.#source, this.#muxer, this.#timeline];
    const span = { start: source.clockStart + start, end: source.clockStart + plannedEnd };
    await this.#tracks.addTo(muxer, span, options);
    const tags = options.stripMetadata ? {} : tagsAfter(source, start, 1 / video.avgFrameRate.toDouble());
    const losses = [...this.#tracks.losses, ...namesOfLostTags(tags, muxer.format)];
    this.#chapters = trimChapters(await readChapters(source), span.start, span.end);

    if (muxer.holdsData) {
      if (this.#chapters.length > 0) this.#chapterTrack = addChapterTrack(muxer);
      this.#edits = {
        ...(source.movie && !options.stripMetadata ? tagsOfMovie(source.movie, start) : tagsForMovie(tags)),
        dataTracks: this.#tracks.dataTracks,
        chapterTrack: this.#chapterTrack?.index,
      };
      this.#room = roomForMovieEdits(this.#edits);
      if (this.#room > 0) video.metadata = Dictionary.fromObject({ title: ' '.repeat(this.#room) });
    } else if (muxer.format === 'matroska' || muxer.format === 'webm')
      this.#room = roomForMatroskaChapters(this.#chapters);
    else if (this.#chapters.length > 0) losses.push('chapters');

    await muxer.start(muxer.holdsData ? tagsForMuxer(tags, !!source.movie) : tags, {
      metadata_header_padding: this.#room > 0 ? this.#room : undefined,
    });
    return losses;
  }

  /** Writes the packets that start before a time of the source. */
  writeUntil(time: number): Promise<void> {
    return this.#tracks.writeUntil(time);
  }

  /** Writes what is left, once the last picture is. */
  async finish(): Promise<void> {
    await this.#tracks.writeUntil(this.#timeline.end);
    await this.#tracks.finish();
    this.#chapters = trimChapters(this.#chapters, 0, this.#timeline.end - this.#timeline.start);
    if (this.#chapterTrack) writeChapterTrack(this.#muxer, this.#chapterTrack, this.#chapters);
  }

  /** Fills the room in the file that the muxer has completed. */
  async amend(path: string): Promise<void> {
    if (this.#room === 0) return;
    const edits = this.#edits;
    const { start, bytes } = await withBytesOf(path, async (read) => {
      if (!edits) return patchMatroska(read, this.#chapters, this.#room);
      const movie = await findBox(read, 'moov');
      if (!movie) throw new Error('its index is missing');
      return { start: movie.start, bytes: editMovie(movie.content, edits) };
    });
    const file = await open(path, 'r+');
    await file.write(bytes, 0, bytes.length, start).finally(() => file.close());
  }

  async close(): Promise<void> {
    this.#tracks.free();
    await this.#source.container.closeInput();
  }
}
