import type { CameraOptions } from '@rollstitch/camera';
import { invalidOption, RollstitchError, type Footage, type Frame } from '@rollstitch/core';
import { maskFrames } from '@rollstitch/features';
import { readFrames } from '@rollstitch/io';
import { findMethod, readLens, readMotion, type MethodOptions } from '@rollstitch/pipeline';
import { mergeAll, of, pipe, toArray, type OperatorFunction } from 'rxjs';
import type { Context } from './command.ts';
import { tuneEngineFor } from './engine.ts';
import { readMask } from './mask-file.ts';
import type { FootageFlags } from './options.ts';
import { readUserFile } from './user-file.ts';
import type { TypedReadout } from './values.ts';

/** Lets a rounded figure, 17 ms at 60 frames a second, stand for a readout that takes the whole frame period. */
const ROUNDING_MS = 0.5;

/** The frames that the inputs stand for, and what the flags tell a method about them. */
export interface OpenFootage {
  readonly frames: readonly Frame[];
  readonly options: MethodOptions;
}

/**
 * Reads the inputs' headers and the files that the flags name, and holds one against the other.
 * @param isAuto Whether the method is `auto`, the only one that estimates a whole camera.
 */
export async function openFootage(
  inputs: readonly string[],
  flags: FootageFlags,
  context: Context,
  isAuto = findMethod(flags.method).name === 'auto',
): Promise<OpenFootage> {
  const { complete, reporting } = context;
  const { from, to, seed, mask, literal } = flags;
  if (from !== undefined && to !== undefined && to <= from) throw invalidOption('--to', `more than ${from}`, to);
  checkFileFlags(flags, isAuto);
  const frames = await complete(readFrames(inputs, { from, to, ...reporting }).pipe(toArray()));
  tuneEngineFor(frames.length);
  const through = <T>(stage: OperatorFunction<Frame, T>): Promise<T> => complete(of(frames).pipe(mergeAll(), stage));
  const masked = mask && maskFrames({ mask: await readMask(mask, context), ...reporting });
  const calibrated = flags.lens ? await through(readLens(await readUserFile(flags.lens), reporting)) : {};
  return {
    frames: masked ? await through(pipe(masked, toArray())) : frames,
    options: {
      lens: calibrated.lens,
      ...readoutOptions(flags, calibrated, frames[0].footage, isAuto),
      motion: flags.motion ? await through(readMotion(await readUserFile(flags.motion))) : undefined,
      seed,
      literal,
      ...reporting,
    },
  };
}

function checkFileFlags({ motion, lens, readout, readoutDirection, method }: FootageFlags, isAuto: boolean): void {
  if ((motion ?? lens) && !isAuto) {
    const flag = motion ? '--motion' : '--lens';
    throw new RollstitchError(
      'invalid-option',
      `The method ${method} fits each pair of frames for itself, and cannot use ${flag}. Leave out one of the two.`,
    );
  }
  const given = { '--lens': lens, '--readout': readout, '--readout-direction': readoutDirection };
  const [rival] = Object.entries(given).find(([flag, value]) => value && (value !== 'auto' || flag === '--lens')) ?? [];
  if (!motion || !rival) return;
  throw new RollstitchError(
    'invalid-option',
    `--motion holds the lens and the readout that its path was fitted with, so ${rival} cannot change them. ` +
      `Give ${rival} to rollstitch analyze instead.`,
  );
}

/** The flags go before a calibration's readout. With `auto`, that is estimated after all. */
function readoutOptions(
  flags: FootageFlags,
  calibrated: CameraOptions,
  footage: Footage,
  isAuto: boolean,
): CameraOptions {
  const { readout, readoutDirection: direction = calibrated.readoutDirection } = flags;
  const readoutDirection = direction === 'auto' ? undefined : direction;
  if (readout === undefined) return { readoutSeconds: calibrated.readoutSeconds, readoutDirection };
  // Only the camera's estimate knows the period at which a converted clip was taken.
  if (
    isAuto &&
    footage.kind === 'video' &&
    readout !== 'auto' &&
    'milliseconds' in readout &&
    readout.milliseconds <= 1000
  ) {
    return { readoutSeconds: readout.milliseconds / 1000, readoutDirection };
  }
  return { readoutRatio: readoutRatioOf(readout, footage), readoutDirection };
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
