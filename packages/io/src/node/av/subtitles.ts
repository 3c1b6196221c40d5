import * as av from 'node-av/constants';
import { avGetCodecName, type Rational, type Stream } from 'node-av/lib';
import { bigEndian, joinBytes, numberAt, textAt } from '../../shared/bytes.ts';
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

/** A description of 3GPP timed text (TS 26.245, 5.16): white, 16 points, centred at the bottom. */
const TIMED_TEXT_STYLE = Buffer.concat([
  Buffer.from('00000000 01ff 000000ff 0000000000000000 00000000 0001 00 10 ffffffff'.replaceAll(' ', ''), 'hex'),
  Buffer.from('\0\0\0\x12ftab\0\x01\0\x01\x05Arial', 'latin1'),
]);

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
  const codecId = format === 'webm' ? av.AV_CODEC_ID_WEBVTT : av.AV_CODEC_ID_SUBRIP;
  const stream = isMovie
    ? addTimedText(muxer, source.timeBase)
    : muxer.addStream({ codecType: av.AVMEDIA_TYPE_SUBTITLE, codecId }, source.timeBase);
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

/** Adds a track of timed text to an MP4 or MOV. */
export function addTimedText(muxer: Muxer, timeBase: Rational): Stream {
  return muxer.addStream(
    { codecType: av.AVMEDIA_TYPE_SUBTITLE, codecId: av.AV_CODEC_ID_MOV_TEXT, extradata: TIMED_TEXT_STYLE },
    timeBase,
  );
}

/** A packet of timed text. */
export function timedText(text: string): Buffer {
  const words = joinBytes(text).subarray(0, 0xffff);
  return Buffer.concat([bigEndian(words.length, 2), words]);
}

/** The words in a packet of timed text. */
export function readTimedText(bytes: Uint8Array): string {
  const words = bytes.subarray(2, 2 + numberAt(bytes, 0, 2));
  return numberAt(words, 0, 2) === 0xfeff ? new TextDecoder('utf-16be').decode(words) : textAt(words);
}
