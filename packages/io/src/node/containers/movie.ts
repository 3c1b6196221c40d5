// What FFmpeg does not carry into an MP4 or MOV: makers' boxes, Apple's keys where photo libraries look for them, data
// tracks other than GoPro's, and chapters. The muxer is made to leave room in the `moov` box, as a long title of the
// first track, and the box is rewritten afterwards at the same size, so that no offset in it moves.
import { box, boxesIn, contentAt, type Box } from '../../shared/boxes.ts';
import { bigEndian, joinBytes, numberAt, textAt } from '../../shared/bytes.ts';
import { later, type RecordingTags } from '../../shared/recording-tags.ts';
import type { Chapter } from './chapters.ts';
import { TIMED_TEXT_STYLE } from './timed-text.ts';

/** The changes to a finished movie. Tracks are counted from 0, and the first is the video. */
export interface MovieEdits {
  /** Boxes for `udta`. Each replaces those of its type. */
  readonly userData: readonly Box[];
  /** The content of the movie's own `meta`. */
  readonly keys: Uint8Array | undefined;
  /** For each data track, the source's track whose description it gets. */
  readonly dataTracks: ReadonlyMap<number, Uint8Array>;
  readonly chapterTrack: number | undefined;
}

/** Padding, chapters, which have their own way, and the old file's encoder. */
const STALE_USER_DATA = ['free', 'skip', 'chpl', '©swr'];
/** GoPro's marks of highlights, which count from the start of the recording. */
const HIGHLIGHTS = 'HMMT';
/** The tags for which FFmpeg has a box in both MP4 and MOV. */
const CLASSIC_TAGS = /^(title|artist|album|comment|description|copyright|genre|date|keywords|creation_time|timecode)$/;
/** More than the headers of all new boxes need. */
const SPARE_BYTES = 256;

/** A movie's own tags, for a copy that starts so many seconds later. */
export function tagsOfMovie(movie: Uint8Array, seconds: number): Pick<MovieEdits, 'userData' | 'keys'> {
  const moved = (bytes: Uint8Array): Uint8Array => {
    const text = Buffer.from(bytes).toString('latin1');
    return Buffer.from(
      text.replace(/\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?/g, (date) => later(date, seconds)),
      'latin1',
    );
  };
  const keys = contentAt(movie, 'meta');
  const userData = boxesIn(contentAt(movie, 'udta'))
    .filter(({ type }) => !STALE_USER_DATA.includes(type) && (type !== HIGHLIGHTS || seconds === 0))
    .map(({ type, content }) => ({ type, content: moved(content) }));
  return { userData, keys: keys && moved(keys) };
}

/** Another container's tags, as far as FFmpeg has no box for them, in QuickTime's keys. */
export function tagsForMovie(tags: RecordingTags): Pick<MovieEdits, 'userData' | 'keys'> {
  const entries = Object.entries(tags).filter(([key]) => !CLASSIC_TAGS.test(key) && key !== 'location');
  const word = (value: number): Uint8Array => bigEndian(value, 4);
  const items = entries.map(([, value], i) =>
    box(String.fromCharCode(...word(i + 1)), box('data', word(1), word(0), value)),
  );
  const keys = joinBytes(
    box('hdlr', new Uint8Array(8), 'mdta', new Uint8Array(14)),
    box('keys', word(0), word(entries.length), ...entries.map(([key]) => box('mdta', key))),
    box('ilst', ...items),
  );
  const place = joinBytes(tags.location ?? '');
  return {
    userData:
      place.length > 0
        ? [{ type: '©xyz', content: joinBytes(bigEndian(place.length, 2), bigEndian(0x15c7, 2), place) }]
        : [],
    keys: entries.length > 0 ? keys : undefined,
  };
}

/**
 * The tags that are left to FFmpeg, so that none is written twice.
 * @param hasBoxes Whether the source's own boxes are copied. They lack only the creation time and the timecode.
 */
export function tagsForMuxer(tags: RecordingTags, hasBoxes: boolean): RecordingTags {
  const left = hasBoxes ? /^(creation_time|timecode)$/ : CLASSIC_TAGS;
  return Object.fromEntries(Object.entries(tags).filter(([key]) => left.test(key)));
}

/** The content of the track with some identifier. */
export function trackOf(movie: Uint8Array | undefined, id: number): Uint8Array | undefined {
  return boxesIn(movie).find(({ type, content }) => type === 'trak' && idOf(content) === id)?.content;
}

/** Whether a data track can be carried: all its samples must share one description. */
export function hasOneDescription(track: Uint8Array): boolean {
  return numberAt(descriptionsOf(track), 4, 4) === 1;
}

/** The identifiers of the tracks that hold chapters. */
export function chapterTracksOf(movie: Uint8Array | undefined): number[] {
  const references = boxesIn(movie).flatMap(
    ({ type, content }) => (type === 'trak' && contentAt(content, 'tref', 'chap')) || [],
  );
  return references.flatMap((ids) => Array.from({ length: ids.length / 4 }, (_, i) => numberAt(ids, 4 * i, 4)));
}

/** The chapters in Nero's list, whose times are in tenths of a microsecond. */
export function readChapterList(movie: Uint8Array | undefined): Chapter[] {
  const list = contentAt(movie, 'udta', 'chpl') ?? new Uint8Array();
  const chapters: Chapter[] = [];
  for (let at = list[0] > 0 ? 9 : 5; at + 9 <= list.length; at += 9 + list[at + 8]) {
    chapters.push({ start: numberAt(list, at, 8) / 1e7, end: Infinity, title: textAt(list, at + 9, list[at + 8]) });
  }
  return chapters;
}

/** The bytes that some edits may add. */
export function roomForMovieEdits({ userData, keys, dataTracks, chapterTrack }: MovieEdits): number {
  const descriptions = [...dataTracks.values()].flatMap((track) => [
    descriptionsOf(track),
    contentAt(track, 'mdia', 'hdlr'),
    new Uint8Array(SPARE_BYTES),
  ]);
  const added =
    joined(userData).length + [keys, ...descriptions].reduce((bytes, part) => bytes + (part?.length ?? 0), 0);
  return added > 0 || chapterTrack !== undefined ? added + SPARE_BYTES : 0;
}

/** The content of a `moov` box after some edits, at the size that it had. */
export function editMovie(movie: Uint8Array, { userData, keys, dataTracks, chapterTrack }: MovieEdits): Uint8Array {
  const boxes = boxesIn(movie);
  const tracks = boxes.filter(({ type }) => type === 'trak').map(({ content }) => content);
  const ids = tracks.map((track) => bigEndian(idOf(track), 4));
  tracks[0] = replaced(tracks[0], ['udta'], () => undefined);
  dataTracks.forEach((source, i) => (tracks[i] = describedAs(tracks[i], source, ids[0])));
  if (chapterTrack !== undefined) {
    tracks[0] = referring(tracks[0], 'chap', ids[chapterTrack]);
    tracks[chapterTrack] = asChapters(tracks[chapterTrack]);
  }
  const own = boxesIn(contentAt(movie, 'udta')).filter(({ type }) => userData.every((other) => other.type !== type));
  const edited = joinBytes(
    joined(boxes.filter(({ type }) => type !== 'trak' && type !== 'udta')),
    ...tracks.map((track) => box('trak', track)),
    box('udta', joined([...own, ...userData])),
    keys ? box('meta', keys) : '',
  );
  return joinBytes(edited, box('free', new Uint8Array(movie.length - edited.length - 8)));
}

function describedAs(track: Uint8Array, source: Uint8Array, videoId: Uint8Array): Uint8Array {
  const handled = replaced(track, ['mdia', 'hdlr'], (own) => contentAt(source, 'mdia', 'hdlr') ?? own);
  const described = replaced(handled, ['mdia', 'minf', 'stbl', 'stsd'], () => descriptionsOf(source));
  return contentAt(source, 'tref', 'cdsc') ? referring(described, 'cdsc', videoId) : described;
}

/** Chapters are a track of `text` that is not enabled. */
function asChapters(track: Uint8Array): Uint8Array {
  const hidden = replaced(track, ['tkhd'], (header) => header.with(3, header[3] & ~1));
  const handled = replaced(hidden, ['mdia', 'hdlr'], (own) =>
    joinBytes(own.subarray(0, 8), 'text', new Uint8Array(13)),
  );
  const description = box('text', bigEndian(1, 8), TIMED_TEXT_STYLE);
  return replaced(handled, ['mdia', 'minf', 'stbl', 'stsd'], () => joinBytes(bigEndian(1, 8), description));
}

function referring(track: Uint8Array, kind: string, id: Uint8Array): Uint8Array {
  const references = { type: 'tref', content: joinBytes(contentAt(track, 'tref') ?? '', box(kind, id)) };
  const boxes = boxesIn(track).filter(({ type }) => type !== 'tref');
  return joined(
    boxes.toSpliced(
      boxes.findIndex(({ type }) => type === 'mdia'),
      0,
      references,
    ),
  );
}

/** Some boxes with the content of one along a path changed, or with that box left out. */
function replaced(
  bytes: Uint8Array,
  [first, ...rest]: readonly string[],
  change: (content: Uint8Array) => Uint8Array | undefined,
): Uint8Array {
  return joined(
    boxesIn(bytes).flatMap(({ type, content }) => {
      const changed = type !== first ? content : rest.length > 0 ? replaced(content, rest, change) : change(content);
      return changed ? [{ type, content: changed }] : [];
    }),
  );
}

function joined(boxes: readonly Box[]): Uint8Array {
  return joinBytes(...boxes.map(({ type, content }) => box(type, content)));
}

function descriptionsOf(track: Uint8Array): Uint8Array {
  return contentAt(track, 'mdia', 'minf', 'stbl', 'stsd') ?? new Uint8Array();
}

function idOf(track: Uint8Array): number {
  const header = contentAt(track, 'tkhd') ?? new Uint8Array();
  return numberAt(header, header[0] === 1 ? 20 : 12, 4);
}
