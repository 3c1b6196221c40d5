import type { ReadoutEstimate } from '@rollstitch/core';

/** `1 frame`, `2 frames`. */
export function formatCount(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

/** `4.2 s`, `42 s`, `3 min 5 s`, `1 h 2 min`. */
export function formatDuration(seconds: number): string {
  if (seconds < 10) return `${Number(seconds.toFixed(1))} s`;
  const whole = Math.round(seconds);
  if (whole < 60) return `${whole} s`;
  const minutes = Math.floor(whole / 60);
  return minutes < 60 ? `${minutes} min ${whole % 60} s` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** Rising frame numbers as `--exclude` takes them: `3,10-20`. */
export function formatFrames(indices: readonly number[]): string {
  const firsts = indices.filter((index, i) => indices[i - 1] !== index - 1);
  const lasts = indices.filter((index, i) => indices[i + 1] !== index + 1);
  return firsts.map((first, i) => (first === lasts[i] ? `${first}` : `${first}-${lasts[i]}`)).join(',');
}

/** `readout 0.83 (estimated)`. The direction is named only if it is not the usual one. */
export function formatReadout({ ratio, direction, source }: ReadoutEstimate): string {
  if (ratio === 0) return `no rolling shutter (${source})`;
  return `readout ${ratio.toFixed(2)}${direction === 'down' ? '' : ` ${direction}`} (${source})`;
}

/** The readout's fields in `--json`. A method without a rolling shutter assumes a ratio of 0. */
export function readoutReport(readout: ReadoutEstimate = { ratio: 0, direction: 'down', source: 'assumed' }): object {
  return {
    readoutRatio: readout.ratio,
    readoutDirection: readout.direction,
    readoutSource: readout.source,
    readoutUncertainty: readout.uncertainty,
  };
}
