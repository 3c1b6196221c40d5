import { invalidOption, RollstitchError, type Frame, type Reporting } from '@rollstitch/core';
import { checkChoice } from '@rollstitch/core/internal';
import { PROJECTIONS, type ProjectionChoice } from './canvas/lay-out.ts';

/** What both whole-panorama alignments are told. */
export interface LayoutOptions extends Reporting {
  /** Default `auto`: a plane, a cylinder or a sphere, by the field of view. */
  readonly projection?: ProjectionChoice;
  /** Indices of frames that must be drawn. */
  readonly pin?: readonly number[];
  /** Indices of frames that help to align the others but are not drawn. */
  readonly exclude?: readonly number[];
}

/** Throws `invalid-option` for options that no footage could satisfy. */
export function checkLayoutOptions({ projection = 'auto', pin = [], exclude = [] }: LayoutOptions): void {
  checkChoice('projection', projection, PROJECTIONS);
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

/** Tells a caller who asked for a curved canvas that a mosaic has none. */
export function warnOfFlatCanvas({ projection = 'auto', onWarning }: LayoutOptions, { footage }: Frame): void {
  if (projection === 'auto' || projection === 'plane') return;
  onWarning?.(
    `The camera of ${footage.name} travels rather than turns, so the canvas is a plane and not ${projection}.`,
  );
}
