import { invalidOption, longerSide, RollstitchError, type Frame } from '@rollstitch/core';
import { checkOutput, listInputs, maxImageSide, writePanorama } from '@rollstitch/io';
import { findMethod, makePanorama } from '@rollstitch/pipeline';
import { from } from 'rxjs';
import type { Run } from '../command.ts';
import { openFootage } from '../footage.ts';
import { formatCount, formatFrames, formatReadout, readoutReport } from '../format.ts';
import type { FrameRange } from '../values.ts';
import type { StitchFlags } from './stitch.ts';

/** Makes and writes the panorama. */
export const run: Run<StitchFlags> = async (inputs, flags, context) => {
  const { output, force, projection, crop } = flags;
  const method = findMethod(flags.method);
  checkOutput(output, { kind: 'image', force, inputs: await listInputs(inputs) });
  const { frames, options } = await openFootage(inputs, flags, context);

  const { picture, layout } = await context.complete(
    from(frames).pipe(
      makePanorama({
        ...options,
        ...chooseFrames(flags, frames),
        method,
        projection,
        level: flags.level,
        centre: flags.centre,
        crop,
        rectify: flags.rectify ? undefined : false,
        maxSide: maxImageSide(output),
      }),
      writePanorama(output, {
        force,
        maxSide: flags.maxSide,
        stripMetadata: flags.stripMetadata,
        ...context.reporting,
      }),
    ),
  );

  const scale = Math.min(1, (flags.maxSide ?? Infinity) / longerSide(picture));
  const [width, height] = [picture.width, picture.height].map((side) => Math.max(1, Math.round(scale * side)));
  const used = [...new Set(layout.placements.map(({ frame }) => frame.index))].sort((a, b) => a - b);
  const facts = [
    `${width}×${height} ${layout.projection.kind}`,
    `${used.length} of ${formatCount(frames.length, 'frame')}`,
    ...(layout.readout ? [formatReadout(layout.readout)] : []),
  ];
  return {
    summary: `Wrote ${output}: ${facts.join(', ')}.`,
    report: {
      output,
      method: method.name,
      width,
      height,
      projection: layout.projection.kind,
      frameCount: frames.length,
      framesUsed: used.length,
      usedFrames: used,
      focalPx: layout.focalPx,
      ...readoutReport(layout.readout),
    },
  };
};

function chooseFrames(flags: StitchFlags, frames: readonly Frame[]): { pin?: number[]; exclude?: number[] } {
  const pin = flags.pin && indicesIn('--pin', flags.pin, frames);
  const exclude = flags.exclude && indicesIn('--exclude', flags.exclude, frames);
  const excluded = new Set(exclude);
  const both = pin?.filter((index) => excluded.has(index)) ?? [];
  if (both.length > 0) {
    throw new RollstitchError('invalid-option', `Both --pin and --exclude name ${formatFrames(both)}. Choose one.`);
  }
  if (excluded.size === frames.length) {
    throw new RollstitchError('invalid-option', '--exclude names every frame. Leave some to draw.');
  }
  return { pin, exclude };
}

/** A range may run past the frames being read, but one that misses them all is a mistake. */
function indicesIn(flag: string, ranges: readonly FrameRange[], frames: readonly Frame[]): number[] {
  const indices = frames.map(({ index }) => index);
  const holds = ({ first, last }: FrameRange, index: number): boolean => index >= first && index <= last;
  const stray = ranges.find((range) => !indices.some((index) => holds(range, index)));
  if (stray) throw invalidOption(flag, `frames from ${indices[0]} to ${indices.at(-1)}`, stray.first);
  return indices.filter((index) => ranges.some((range) => holds(range, index)));
}
