import { statSync } from 'node:fs';
import { extname, sep } from 'node:path';
import { RollstitchError, type ReadoutEstimate } from '@rollstitch/core';
import { checkOutput, listInputs, writeImages, writeVideo } from '@rollstitch/io';
import { findMethod, rectifyClip } from '@rollstitch/pipeline';
import { from, tap } from 'rxjs';
import type { Run } from '../command.ts';
import { openFootage } from '../footage.ts';
import { formatCount, formatReadout, readoutReport } from '../format.ts';
import type { RectifyFlags } from './rectify.ts';

/** Rectifies the clip into a video or a folder. */
export const run: Run<RectifyFlags> = async (inputs, flags, context) => {
  const { output, force, reference, border, stabilize, maxZoom } = flags;
  if (maxZoom !== undefined && stabilize === undefined && border !== 'crop') {
    throw new RollstitchError('invalid-option', '--max-zoom limits --stabilize or --border crop. Add one of them.');
  }
  const steadying = stabilize === 'lock' ? { lock: true } : { stabilize };
  const method = findMethod(flags.method);
  const kind = isFolder(output) ? 'folder' : 'video';
  checkOutput(output, { kind, force, inputs: await listInputs(inputs) });
  const { codec, quality, sdr, stripMetadata } = flags;
  if (kind === 'folder' && (codec ?? quality) !== undefined) {
    throw new RollstitchError(
      'invalid-option',
      `--codec and --quality are for a video, and ${output} is a folder. Name a file such as out.mp4.`,
    );
  }
  const writing = { force, codec, quality, sdr, stripMetadata, ...context.reporting };
  const write = (kind === 'folder' ? writeImages : writeVideo)(output, writing);
  const { frames, options } = await openFootage(inputs, flags, context);

  let readout: ReadoutEstimate | undefined;
  let zoom: number | undefined;
  const weakFrames: number[] = [];
  const { frameCount } = await context.complete(
    from(frames).pipe(
      rectifyClip({ ...options, method, reference, border, ...steadying, maxZoom, maxCropZoom: maxZoom }),
      tap(({ index, correction }) => {
        readout = correction.readout;
        zoom = correction.zoom && Math.max(zoom ?? 1, correction.zoom);
        if (correction.weak) weakFrames.push(index);
      }),
      write,
    ),
  );

  const isRectified = readout?.ratio !== 0 && weakFrames.length < frameCount;
  const done = [...(isRectified ? ['rectified'] : []), ...(stabilize ? ['stabilised'] : [])];
  const facts = [
    `${formatCount(frameCount, 'frame')} ${done.join(' and ') || 'passed through'}`,
    ...(readout ? [formatReadout(readout)] : []),
    ...(zoom ? [`zoom ${zoom.toFixed(2)}`] : []),
  ];
  return {
    summary: `Wrote ${output}: ${facts.join(', ')}.`,
    report: { output, method: method.name, frameCount, weakFrames, zoom, ...readoutReport(readout) },
  };
};

function isFolder(path: string): boolean {
  if (path.endsWith('/') || path.endsWith(sep) || extname(path) === '') return true;
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}
