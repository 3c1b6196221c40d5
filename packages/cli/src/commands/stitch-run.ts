import { statSync } from 'node:fs';
import { basename, sep } from 'node:path';
import { invalidOption, longerSide, RollstitchError, type Frame, type Layout } from '@rollstitch/core';
import {
  checkOutput,
  listInputs,
  maxImageSide,
  writePanorama,
  writePanoramas,
  type WrittenPanorama,
} from '@rollstitch/io';
import { findMethod, makePanorama } from '@rollstitch/pipeline';
import { from, toArray } from 'rxjs';
import type { Run } from '../command.ts';
import { openFootage } from '../footage.ts';
import { formatCount, formatFrames, formatReadout, readoutReport } from '../format.ts';
import type { FrameRange } from '../values.ts';
import type { StitchFlags } from './stitch.ts';

/** Makes and writes the panorama, or into a folder every one that the input holds. */
export const run: Run<StitchFlags> = async (inputs, flags, context) => {
  const { output, force, projection, level, centre, crop, removeMovers, maxSide, stripMetadata } = flags;
  const method = findMethod(flags.method);
  const all = namesFolder(output);
  checkOutput(output, {
    kind: all ? 'folder' : 'image',
    force,
    inputs: [...(await listInputs(inputs)), ...(flags.mask ? [flags.mask] : [])],
  });
  const { frames, options } = await openFootage(inputs, flags, context);

  const panoramas = from(frames).pipe(
    makePanorama({
      ...options,
      ...chooseFrames(flags, frames),
      ...{ method, projection, level, centre, crop, removeMovers, all },
      rectify: flags.rectify ? undefined : false,
      maxSide: all ? undefined : maxImageSide(output),
    }),
  );
  const writing = { force, maxSide, stripMetadata, ...context.reporting };
  const common = { output, method: method.name, frameCount: frames.length };
  if (all) {
    const written = await context.complete(panoramas.pipe(writePanoramas(output, writing), toArray()));
    const each = written.map((one) => `${basename(one.path)} (${factsOf(one, sourcesOf(one.layout))})`);
    return {
      summary: `Wrote ${formatCount(written.length, 'panorama')} into ${output}: ${each.join('; ')}.`,
      report: { ...common, panoramas: written.map(reportOn) },
    };
  }
  const { picture, layout } = await context.complete(panoramas.pipe(writePanorama(output, writing)));
  const scale = Math.min(1, (maxSide ?? Infinity) / longerSide(picture));
  const [width, height] = [picture.width, picture.height].map((side) => Math.max(1, Math.round(scale * side)));
  const written = { path: output, width, height, layout };
  return {
    summary: `Wrote ${output}: ${factsOf(written, `${usedIn(layout).length} of ${formatCount(frames.length, 'frame')}`)}.`,
    report: { ...common, ...reportOn(written) },
  };
};

function namesFolder(path: string): boolean {
  try {
    return path.endsWith('/') || path.endsWith(sep) || statSync(path).isDirectory();
  } catch {
    return false;
  }
}

function factsOf(
  { width, height, layout: { projection, others = [], readout } }: WrittenPanorama,
  sources: string,
): string {
  return [
    `${width}×${height} ${projection.kind}`,
    others.length > 0 ? `${sources}, fused with ${others.length} more` : sources,
    ...(readout ? [formatReadout(readout)] : []),
  ].join(', ');
}

/** Which part of the input a panorama shows. */
function sourcesOf(layout: Layout): string {
  const frames = layout.placements.map(({ frame }) => frame).sort((a, b) => a.index - b.index);
  const [first, last] = [frames[0], frames[frames.length - 1]];
  return first.footage.kind === 'video'
    ? `frames ${first.index} to ${last.index}`
    : `${formatCount(frames.length, 'image')} from ${basename(first.name)} to ${basename(last.name)}`;
}

function reportOn({ path, width, height, layout }: WrittenPanorama): object {
  const used = usedIn(layout);
  return {
    output: path,
    width,
    height,
    projection: layout.projection.kind,
    framesUsed: used.length,
    usedFrames: used,
    framesFused: layout.others?.length ?? 0,
    focalPx: layout.focalPx,
    ...readoutReport(layout.readout),
  };
}

function usedIn({ placements }: Layout): number[] {
  return [...new Set(placements.map(({ frame }) => frame.index))].sort((a, b) => a - b);
}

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
