import type { Clip } from './job.ts';

/** Lets a rounded figure, 17 ms at 60 frames a second, stand for the whole frame period. */
const ROUNDING_MS = 0.5;

/** The usual time between a video's frames. Images have none. */
export function framePeriodMs({ kind, framePeriod }: Pick<Clip, 'kind' | 'framePeriod'>): number | undefined {
  return kind === 'video' ? 1000 * framePeriod : undefined;
}

/** The ratio that `0.8`, `0,8`, `80%` or `16 ms` stands for. Undefined for `auto` or nothing, and NaN for the rest. */
export function parseReadout(text: string, periodMs = NaN): number | undefined {
  const tidy = text.trim().toLowerCase().replace(',', '.');
  if (tidy === '' || tidy === 'auto') return undefined;
  const [, digits, unit] = /^(\d+\.?\d*|\.\d+)\s*(%|ms|)$/.exec(tidy) ?? [];
  const whole = { '%': 100, ms: periodMs }[unit] ?? 1;
  const value = Number(digits);
  return value <= whole + (unit === 'ms' ? ROUNDING_MS : 0) ? Number(Math.min(1, value / whole).toFixed(4)) : NaN;
}
