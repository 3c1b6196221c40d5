import { invalidOption, type Rect } from '@rollstitch/core';

/** Turns what was typed after `flag` into a value, or throws `invalid-option`. */
export type Parser<T> = (text: string, flag: string) => T;

/** A readout as it was typed. A time becomes a ratio only once the frame period is known. */
export type TypedReadout = 'auto' | { readonly ratio: number } | { readonly milliseconds: number };

/** Frame numbers from `first` to `last`, both included. */
export interface FrameRange {
  readonly first: number;
  readonly last: number;
}

const DECIMAL = String.raw`\d+(?:[.,]\d*)?|[.,]\d+`;
const QUANTITY = new RegExp(String.raw`^(${DECIMAL})\s*([a-z%×]*)$`);
const CLOCK = /^(?:(\d+):(?=[0-5]?\d:))?(\d+):([0-5]?\d(?:[.,]\d+)?)$/;
const SPELLED_TIME = new RegExp(String.raw`^(?:(\d+)\s*h\s*)?(?:(\d+)\s*m(?:in)?\s*)?(?:(${DECIMAL})\s*s)?$`);

// What a number is divided by, for each unit. Dividing keeps `57%` equal to `0.57`.
const SHARE = { '': 1, '%': 100 };
const SECONDS = { ms: 1000, msec: 1000, s: 1, sec: 1, min: 1 / 60 };
const FACTOR = { '': 1, x: 1, '×': 1 };

/** Whether a word is the unit of the number before it, as in `16 ms`. */
export function isUnit(word: string): boolean {
  return word !== '' && Object.hasOwn({ ...SHARE, ...SECONDS, ...FACTOR }, word.toLowerCase());
}

/** Any path but the empty one, which is what an unset shell variable gives. */
export const parsePath: Parser<string> = (text, flag) => {
  if (text === '') throw invalidOption(flag, 'a path', text);
  return text;
};

/** A number from 0 to 1: `0.8`, `0,8` or `80%`. */
export const parseShare: Parser<number> = (text, flag) => {
  const share = quantity(text, SHARE);
  if (share <= 1) return share;
  throw invalidOption(flag, 'a number from 0 to 1 or a percentage', text);
};

/** `lock`, or a strength as in {@link parseShare}. */
export const parseSteadying: Parser<number | 'lock'> = (text, flag) => {
  if (tidy(text) === 'lock') return 'lock';
  const share = quantity(text, SHARE);
  if (share <= 1) return share;
  throw invalidOption(flag, 'a number from 0 to 1, a percentage or lock', text);
};

/** `auto`, a ratio as in {@link parseShare}, or a time such as `16ms`. */
export const parseReadout: Parser<TypedReadout> = (text, flag) => {
  if (tidy(text) === 'auto') return 'auto';
  const ratio = quantity(text, SHARE);
  if (ratio <= 1) return { ratio };
  const seconds = quantity(text, SECONDS);
  if (seconds >= 0) return { milliseconds: 1000 * seconds };
  throw invalidOption(flag, 'auto, a ratio from 0 to 1 (0.8 or 80%) or a time with its unit (16ms)', text);
};

/** A time in seconds: `65`, `65.5s`, `500ms`, `1:05`, `0:01:05` or `1m5s`. */
export const parseTime: Parser<number> = (text, flag) => {
  const seconds = quantity(text, { '': 1, ...SECONDS });
  if (seconds >= 0) return seconds;
  const parts = CLOCK.exec(tidy(text)) ?? SPELLED_TIME.exec(tidy(text));
  if (!parts?.[0]) throw invalidOption(flag, 'a time such as 12.5, 500ms or 1:05', text);
  return parts.slice(1).reduce((sum, part = '0') => 60 * sum + decimal(part), 0);
};

/** A magnification from 1 to 2: `1.2`, `1.2x`, `120%`, or `20%` for the same. */
export const parseZoom: Parser<number> = (text, flag) => {
  const percent = quantity(text, { '%': 1 });
  const zoom = percent >= 0 ? (percent < 100 ? 100 + percent : percent) / 100 : quantity(text, FACTOR);
  if (zoom >= 1 && zoom <= 2) return zoom;
  throw invalidOption(flag, 'a magnification from 1 to 2 (1.2 or 20%)', text);
};

/** An angle in degrees: `2.5`, `-2,5` or `3°`. */
export const parseAngle: Parser<number> = (text, flag) => {
  const angle = degrees(text);
  if (Math.abs(angle) <= 180) return angle;
  throw invalidOption(flag, 'an angle from -180 to 180 degrees', text);
};

/** Degrees to the right, and optionally up: `30` or `30,-5.5`. */
export const parseDirection: Parser<{ yaw: number; pitch: number }> = (text, flag) => {
  const [yaw, pitch = 0, ...rest] = text.split(',').map(degrees);
  if (Math.abs(yaw) <= 360 && Math.abs(pitch) <= 90 && rest.length === 0) return { yaw, pitch };
  throw invalidOption(flag, 'degrees to the right and up, such as 30 or 30,-5', text);
};

/** A parser of whole numbers from `least` to `most`. */
export function parseInteger(least: number, most: number): Parser<number> {
  return (text, flag) => {
    const value = /^\d+$/.test(tidy(text)) ? Number(text) : NaN;
    if (value >= least && value <= most) return value;
    throw invalidOption(flag, `a whole number from ${least} to ${most}`, text);
  };
}

/** Frame numbers and ranges: `7`, `3,10-20`, or `100-` for all from there on. */
export const parseFrames: Parser<FrameRange[]> = (text, flag) =>
  text.split(',').map((part) => {
    const [, first, dash, last] = /^(\d+)\s*([-–]?)\s*(\d*)$/.exec(part.trim()) ?? [];
    const range = { first: Number(first), last: dash ? Number(last || Infinity) : Number(last ? NaN : first) };
    if (range.first <= range.last) return range;
    throw invalidOption(flag, 'frame numbers such as 7 or 3,10-20', text);
  });

/** `clean`, or a rectangle as ImageMagick writes it: `3000x800+120+40`, or `3000x800` from the top left corner. */
export const parseCrop: Parser<Rect | 'clean'> = (text, flag) => {
  if (tidy(text) === 'clean') return 'clean';
  const [, width, height, x = '0', y = '0'] = /^(\d+)[x×](\d+)(?:\+(\d+)\+(\d+))?$/.exec(tidy(text)) ?? [];
  const area = { x: Number(x), y: Number(y), width: Number(width), height: Number(height) };
  if (area.width > 0 && area.height > 0) return area;
  throw invalidOption(flag, 'clean, or WIDTHxHEIGHT+LEFT+TOP in pixels, such as 3000x800+120+40,', text);
};

/** A number with one of `units`, or NaN, which fails every comparison. */
function quantity(text: string, units: Readonly<Record<string, number>>): number {
  const match = QUANTITY.exec(tidy(text));
  return match && Object.hasOwn(units, match[2]) ? decimal(match[1]) / units[match[2]] : NaN;
}

function degrees(text: string): number {
  const [, sign, size] = /^([-+−]?)(.*?)°?$/s.exec(tidy(text)) ?? [];
  return (sign === '' || sign === '+' ? 1 : -1) * quantity(size, { '': 1, deg: 1 });
}

function decimal(text: string): number {
  return Number(text.replace(',', '.'));
}

function tidy(text: string): string {
  return text.trim().toLowerCase();
}
