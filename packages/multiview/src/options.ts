import { invalidOption, RollstitchError, type Frame, type Lens, type Reporting } from '@rollstitch/core';
import { type CanvasOptions, checkCanvasOptions } from './canvas/options.ts';

/** What both whole-panorama alignments are told. */
export interface LayoutOptions extends CanvasOptions, Reporting {
  /** A calibration. Left out, the lens is found from the footage. */
  readonly lens?: Lens;
  /** Indices of frames that must be drawn. */
  readonly pin?: readonly number[];
  /** Indices of frames that help to align the others but are not drawn. */
  readonly exclude?: readonly number[];
  /** Whether to emit every panorama that the input holds, in the order of their first frames. Default: the largest. */
  readonly all?: boolean;
}

/** What a warning adds where `all` would have given more. */
export const ADVICE_ON_ALL = 'For every panorama, write into a folder (in the library, set `all`).';

/** Throws `invalid-option` for options that no footage could satisfy. */
export function checkLayoutOptions(options: LayoutOptions): void {
  const { pin = [], exclude = [] } = options;
  checkCanvasOptions(options);
  for (const [option, indices] of Object.entries({ pin, exclude })) {
    if (!Array.isArray(indices) || !indices.every((index) => Number.isInteger(index) && index >= 0)) {
      throw invalidOption(option, 'a list of frame numbers from 0', indices);
    }
  }
  const both = pin.find((index) => exclude.includes(index));
  if (both !== undefined) throw invalidOption('exclude', 'frames that are not pinned', both);
}

/** Throws `invalid-option` if a pinned frame was not read, or if `exclude` leaves nothing of `usable` to draw. */
export function checkFrameChoice(
  { pin = [], exclude = [] }: LayoutOptions,
  read: readonly Frame[],
  usable: readonly Frame[],
): void {
  const missing = pin.find((index) => !read.some((frame) => frame.index === index));
  if (missing !== undefined) {
    throw invalidOption('pin', `frames from ${read[0].index} to ${read[read.length - 1].index}`, missing);
  }
  if (usable.every(({ index }) => exclude.includes(index))) {
    throw new RollstitchError(
      'invalid-option',
      `\`exclude\` leaves no frame of ${read[0].footage.name} to draw. Exclude fewer.`,
    );
  }
}

/**
 * The parts of the input that become panoramas, in its order: all that have a frame to draw, or the one with most
 * pinned frames. `parts` come best first.
 */
export function chooseParts<Part extends { readonly frames: readonly Frame[] }>(
  parts: readonly Part[],
  read: readonly Frame[],
  options: LayoutOptions,
): Part[] {
  checkFrameChoice(
    options,
    read,
    parts.flatMap(({ frames }) => frames),
  );
  const [pinned, excluded] = [new Set(options.pin), new Set(options.exclude)];
  const drawable = parts.filter(({ frames }) => frames.some(({ index }) => !excluded.has(index)));
  if (options.all) return drawable.sort((a, b) => a.frames[0].index - b.frames[0].index);
  const pinsOf = ({ frames }: Part): number => frames.filter(({ index }) => pinned.has(index)).length;
  return drawable.sort((a, b) => pinsOf(b) - pinsOf(a)).slice(0, 1);
}
