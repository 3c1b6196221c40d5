import type { Option } from 'commander';

/** Control characters, line separators, and the marks that reorder text. */
const UNPRINTABLE = /[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu;

/** The library's options whose flag is not simply their name. */
const FLAG_NAMES: ReadonlyMap<string, string> = new Map([
  ['readoutRatio', 'readout'],
  ['readoutSeconds', 'readout'],
  ['maxCropZoom', 'maxZoom'],
  ['fieldOfViewDegrees', 'fov'],
]);

/** A name in backticks counts only as a word of its own: otherwise it is part of a file's name. */
const OPTION_NAME = /(?<=^| )`(\w+)`(?=[.,]?(?: |$))|(?<= for )(\w+)(?=, but got )/g;

/** One line that cannot drive a terminal, whatever file names it holds. The escapes are also valid inside JSON. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/**
 * Puts flags in place of the library's option names, which its messages give either in backticks or as
 * "for NAME, but got". A name without a flag among `options` stays.
 */
export function nameFlags(message: string, options: readonly Option[]): string {
  return message.replace(OPTION_NAME, (whole, quoted?: string, bare = '') => {
    const name = quoted ?? String(bare);
    return options.find((option) => option.attributeName() === (FLAG_NAMES.get(name) ?? name))?.long ?? whole;
  });
}
