import { basename, dirname } from 'node:path';
import { mean, RollstitchError, type ReadoutDirection } from '@rollstitch/core';
import { checkOutput, listInputs, writeFiles } from '@rollstitch/io';
import { analyzeClip, type ClipAnalysis, type FrameAnalysis } from '@rollstitch/pipeline';
import { from } from 'rxjs';
import { cameraFacts, describeCamera } from '../camera-facts.ts';
import type { Run } from '../command.ts';
import { openFootage } from '../footage.ts';
import { formatCount, formatFrames, readoutReport } from '../format.ts';
import type { AnalyzeFlags } from './analyze.ts';

const DIRECTIONS: Record<ReadoutDirection, string> = {
  down: 'top to bottom',
  up: 'bottom to top',
  right: 'left to right',
  left: 'right to left',
};

/** Analyses the clip, and saves its motion if asked to. */
export const run: Run<AnalyzeFlags> = async (inputs, flags, context) => {
  const { output, force } = flags;
  if (output !== undefined) {
    if (!/\.json$/i.test(output)) {
      throw new RollstitchError(
        'unwritable-output',
        `Cannot write ${output}: motion is saved as JSON. End the name in .json.`,
      );
    }
    checkOutput(output, {
      kind: 'file',
      force,
      inputs: [...(await listInputs(inputs)), ...(flags.lens ? [flags.lens] : [])],
    });
  }
  const { frames, options } = await openFootage(inputs, flags, context);
  const analysis = await context.complete(from(frames).pipe(analyzeClip(options)));
  if (output !== undefined) await writeFiles(dirname(output), { [basename(output)]: analysis.motionFile() }, { force });

  const camera = cameraFacts(analysis);
  const { footage, readout, distortionPx, motion } = analysis;
  const { width, height } = frames[0];
  const isVideo = footage.kind === 'video';
  const where = (mark: 'weak' | 'cut' | 'repeated'): number[] =>
    analysis.frames.filter((frame) => frame[mark]).map(({ index }) => index);
  const [weakFrames, cuts, repeatedFrames] = [where('weak'), where('cut'), where('repeated')];
  const rate = isVideo ? `, ${Number((1 / footage.framePeriod).toFixed(2))} a second` : '';

  const rows = {
    Footage: `${footage.name}: ${formatCount(frames.length, 'frame')} of ${width}×${height}${rate}`,
    Readout: describeReadout(analysis),
    ...describeCamera(camera),
    Distortion: `${distortionPx.mean.toFixed(2)} px on average, ${distortionPx.worst.toFixed(2)} px in the worst frame`,
    Motion: describeMotion(analysis.frames),
    'Weak frames': formatFrames(weakFrames) || 'none',
    'Cuts before': formatFrames(cuts),
    Repeated: formatFrames(repeatedFrames),
  };
  return {
    summary: output && `Wrote ${output}: the motion of ${formatCount(frames.length, 'frame')}.`,
    lines: Object.entries(rows).flatMap(([label, text]) => (text ? [label.padEnd(13) + text] : [])),
    report: {
      output,
      width,
      height,
      frameCount: frames.length,
      ...readoutReport(readout),
      ...(isVideo && { framePeriod: footage.framePeriod, readoutMs: 1000 * readout.ratio * motion.timeline.period }),
      ...camera,
      distortionPx,
      weakFrames,
      cuts,
      repeatedFrames,
      frames: analysis.frames,
    },
  };
};

function describeReadout({
  readout: { ratio, uncertainty, direction, source },
  footage,
  motion,
}: ClipAnalysis): string {
  const error = uncertainty === undefined ? '' : ` ± ${Math.max(uncertainty, 0.001).toFixed(3)}`;
  if (ratio === 0) return `0${error}: no rolling shutter (${source})`;
  const time = footage.kind === 'video' ? ` (${(1000 * ratio * motion.timeline.period).toFixed(1)} ms)` : '';
  return `${ratio.toFixed(3)}${error} of the frame period${time}, ${DIRECTIONS[direction]}, ${source}`;
}

function describeMotion(frames: readonly FrameAnalysis[]): string {
  const speeds = frames.map(({ velocity }) => Math.hypot(velocity.x, velocity.y));
  const fastest = speeds.reduce((a, b) => Math.max(a, b));
  return `${mean(speeds).toFixed(1)} px a frame on average, ${fastest.toFixed(1)} px at the fastest`;
}
