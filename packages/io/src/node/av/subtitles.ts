import * as av from 'node-av/constants';
import { avGetCodecName, type Stream } from 'node-av/lib';
import { textAt } from '../../shared/bytes.ts';
import { readTimedText, TIMED_TEXT_STYLE, timedText } from '../containers/timed-text.ts';
import type { Muxer } from './muxer.ts';
import { writeWithin, type Span, type Track } from './track.ts';

/** The words of a packet, without their styling, for each codec that holds text. */
const READERS: Readonly<Partial<Record<string, (bytes: Uint8Array) => string>>> = {
  mov_text: readTimedText,
  subrip: (bytes) => textAt(bytes).replace(/<\/?(b|i|u|s|font)\b[^>]*>/gi, ''),
  webvtt: (bytes) =>
    textAt(bytes)
      .replace(/<[^>]*>/g, '')
      .replaceAll('&lt;', '<')
      .replaceAll('&gt;', '>')
      .replaceAll('&amp;', '&'),
  ass: (bytes) =>
    textAt(bytes)
      .split(',')
      .slice(8)
      .join()
      .replace(/\{[^}]*\}/g, '')
      .replace(/\\n/gi, '\n'),
  text: textAt,
};

const HELD_BY_MATROSKA = /^(subrip|ass|webvtt|text|(dvd|dvb|hdmv_pgs)_subtitle)$/;

/** Copies subtitles, or puts their words into the container's own format. Nothing if it can do neither. */
export function carrySubtitles(muxer: Muxer, source: Stream, span: Span): Track | undefined {
  const codec = avGetCodecName(source.codecpar.codecId) ?? '';
  const { format, isMovie } = muxer;
  if (
    isMovie
      ? codec === 'mov_text'
      : format === 'webm'
        ? codec === 'webvtt'
        : format === 'matroska' && HELD_BY_MATROSKA.test(codec)
  ) {
    const stream = muxer.addCopy(source);
    return { stream, add: writeWithin(muxer, source, stream, span, true) };
  }
  const read = READERS[codec];
  if (!read || format === 'avi') return undefined;
  const coding = isMovie
    ? { codecId: av.AV_CODEC_ID_MOV_TEXT, extradata: TIMED_TEXT_STYLE }
    : { codecId: format === 'webm' ? av.AV_CODEC_ID_WEBVTT : av.AV_CODEC_ID_SUBRIP };
  const stream = muxer.addStream({ codecType: av.AVMEDIA_TYPE_SUBTITLE, ...coding }, source.timeBase);
  const write = writeWithin(muxer, source, stream, span, true);
  return {
    stream,
    ...(codec === 'ass' && { loss: "subtitles' styling" }),
    add(packet) {
      const words = read(packet.data ?? new Uint8Array());
      if (words === '') return;
      const text = format === 'webm' ? words.replaceAll('&', '&amp;').replaceAll('<', '&lt;') : words;
      const { pts, duration } = packet;
      packet.data = isMovie ? timedText(text) : Buffer.from(text);
      return write(Object.assign(packet, { pts, duration, isKeyframe: true }));
    },
  };
}
