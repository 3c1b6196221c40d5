import { invalidOption, RollstitchError, type Footage, type Frame } from '@rollstitch/core';
import { maskFrames } from '@rollstitch/features';
import { readFrames } from '@rollstitch/io';
import type { MethodOptions } from '@rollstitch/pipeline';
import { mergeAll, of, toArray } from 'rxjs';
import type { Context } from './command.ts';
import { readMask } from './mask-file.ts';
import type { FootageFlags } from './options.ts';
import type { TypedReadout } from './values.ts';

/** Lets a rounded figure, 17 ms at 60 frames a second, stand for a readout that takes the whole frame period. */
const ROUNDING_MS = 0.5;

/** The frames that the inputs stand for, and what the flags tell a method about them. */
export interface OpenFootage {
  readonly frames: readonly Frame[];
  readonly options: MethodOptions;
}

/** Reads the inputs' headers, and holds the flags against them. No frame is decoded. */
export async function openFootage(
  inputs: readonly string[],
  { readout = 'auto', readoutDirection, from, to, seed, mask, literal }: FootageFlags,
  context: Context,
): Promise<OpenFootage> {
  const { complete, reporting } = context;
  if (from !== undefined && to !== undefined && to <= from) throw invalidOption('--to', `more than ${from}`, to);
  const frames = await complete(readFrames(inputs, { from, to, ...reporting }).pipe(toArray()));
  const masked = mask && maskFrames({ mask: await readMask(mask, context), ...reporting });
  return {
    frames: masked ? await complete(of(frames).pipe(mergeAll(), masked, toArray())) : frames,
    options: {
      readoutRatio: readoutRatioOf(readout, frames[0].footage),
      readoutDirection: readoutDirection === 'auto' ? undefined : readoutDirection,
      seed,
      literal,
      ...reporting,
    },
  };
}

function readoutRatioOf(readout: TypedReadout, { name, kind, framePeriod }: Footage): number | undefined {
  if (readout === 'auto') return undefined;
  if ('ratio' in readout) return readout.ratio;

  const given = `${Number(readout.milliseconds.toFixed(2))} ms`;
  if (kind === 'images') {
    throw new RollstitchError(
      'invalid-option',
      `Images have no frame rate, so --readout cannot be a time (${given}). ` +
        'Give the ratio: the readout time in seconds times the frames a second.',
    );
  }
  const periodMs = 1000 * framePeriod;
  if (readout.milliseconds > periodMs + ROUNDING_MS) {
    throw new RollstitchError(
      'invalid-option',
      `A --readout of ${given} is longer than the ${periodMs.toFixed(1)} ms between the frames of ${name}. ` +
        'Give the figure for this recording mode, or leave it out to have it estimated.',
    );
  }
  return Math.min(1, readout.milliseconds / periodMs);
}
