// 3GPP timed text (TS 26.245), in which MP4 and MOV hold subtitles and the titles of chapters.
import { bigEndian, joinBytes, numberAt, textAt } from '../../shared/bytes.ts';

/** A track's description: white on black, 16 points, centred at the bottom. */
export const TIMED_TEXT_STYLE = Buffer.concat([
  Buffer.from('00000000 01ff 000000ff 0000000000000000 00000000 0001 00 10 ffffffff'.replaceAll(' ', ''), 'hex'),
  Buffer.from('\0\0\0\x12ftab\0\x01\0\x01\x05Arial', 'latin1'),
]);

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
