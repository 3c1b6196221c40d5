import { mean, type ReadoutDirection } from '@rollstitch/core';
import { trackCorners } from '@rollstitch/features';
import { analyzeMotion, trimBars, type Analysis, type FrameAnalysis } from '@rollstitch/pipeline';
import { from } from 'rxjs';
import type { Run } from '../command.ts';
import { openFootage } from '../footage.ts';
import { formatCount, formatFrames, readoutReport } from '../format.ts';
import type { FootageFlags } from '../options.ts';

const DIRECTIONS: Record<ReadoutDirection, string> = {
  down: 'top to bottom',
  up: 'bottom to top',
  right: 'left to right',
  left: 'right to left',
};

/** Analyses the clip, and writes nothing. */
export const run: Run<FootageFlags> = async (inputs, flags, context) => {
  const { frames, options } = await openFootage(inputs, flags, context);
  const analysis = await context.complete(
    from(frames).pipe(trimBars(context.reporting), trackCorners(context.reporting), analyzeMotion(options)),
  );

  const { footage, readout, distortionPx } = analysis;
  const { width, height } = frames[0];
  const isVideo = footage.kind === 'video';
  const where = (mark: 'weak' | 'cut' | 'repeated'): number[] =>
    analysis.frames.filter((frame) => frame[mark]).map(({ index }) => index);
  const [weakFrames, cuts, repeatedFrames] = [where('weak'), where('cut'), where('repeated')];
  const rate = isVideo ? `, ${Number((1 / footage.framePeriod).toFixed(2))} a second` : '';

  const rows = {
    Footage: `${footage.name}: ${formatCount(frames.length, 'frame')} of ${width}×${height}${rate}`,
    Readout: describeReadout(analysis),
    Distortion: `${distortionPx.mean.toFixed(2)} px on average, ${distortionPx.worst.toFixed(2)} px in the worst frame`,
    Motion: describeMotion(analysis.frames),
    'Weak frames': formatFrames(weakFrames) || 'none',
    'Cuts before': formatFrames(cuts),
    Repeated: formatFrames(repeatedFrames),
  };
  return {
    lines: Object.entries(rows).flatMap(([label, text]) => (text ? [label.padEnd(13) + text] : [])),
    report: {
      width,
      height,
      frameCount: frames.length,
      ...readoutReport(readout),
      ...(isVideo && { framePeriod: footage.framePeriod, readoutMs: 1000 * readout.ratio * footage.framePeriod }),
      distortionPx,
      weakFrames,
      cuts,
      repeatedFrames,
      frames: analysis.frames,
    },
  };
};

function describeReadout({ readout: { ratio, uncertainty, direction, source }, footage }: Analysis): string {
  const error = uncertainty === undefined ? '' : ` ± ${Math.max(uncertainty, 0.001).toFixed(3)}`;
  if (ratio === 0) return `0${error}: no rolling shutter (${source})`;
  const time = footage.kind === 'video' ? ` (${(1000 * ratio * footage.framePeriod).toFixed(1)} ms)` : '';
  return `${ratio.toFixed(3)}${error} of the frame period${time}, ${DIRECTIONS[direction]}, ${source}`;
}

function describeMotion(frames: readonly FrameAnalysis[]): string {
  const speeds = frames.map(({ velocity }) => Math.hypot(velocity.x, velocity.y));
  const fastest = speeds.reduce((a, b) => Math.max(a, b));
  return `${mean(speeds).toFixed(1)} px a frame on average, ${fastest.toFixed(1)} px at the fastest`;
}
