import type { Point } from '@rollstitch/core';
import { WITH_PRIOR } from './alignment.ts';
import type { Figure } from './experiment.ts';

/** Something that the paper says, held against the measurements. */
export interface Claim {
  readonly claim: string;
  readonly measured: string;
  /** `partly` if it holds under some of the conditions tried, and not under others. */
  readonly holds: 'yes' | 'partly' | 'no';
}

/** The points of one method in one plot. */
type Curves = (panel: string, method: string) => readonly Point[];

/** Two figures: the first over the second, and both in words. */
interface Contrast {
  readonly ratio: number;
  readonly text: string;
}

/** An error is considerably smaller than another below this share of it. */
const CONSIDERABLY = 0.9;
const SWEEPS = ['readout', 'rotation', 'translation'];

/** Holds each claim of the paper's synthetic section against the figures. */
export function judgeClaims(figures: readonly Figure[]): Claim[] {
  const panels = figures.flatMap((figure) => figure.panels);
  const curve: Curves = (id, method) =>
    panels.find((panel) => panel.id === id)?.series.find(({ name }) => name === method)?.points ?? [];
  return [
    differential,
    readout,
    motion,
    noise,
    acceleration,
    constantVelocity,
    assumedReadout,
    crowding,
    freeAcceleration,
  ].map((judge) => judge(curve));
}

function differential(curve: Curves): Claim {
  const behind = SWEEPS.flatMap((id) => gaps(curve, `${id}-noise-0`, 'GS-diff', 'GS-disc')).map(({ y }) => y > 0);
  const count = behind.filter(Boolean).length;
  const errors = (ratio: number): string => versus(curve, 'readout-noise-0', ratio, 'GS-diff').text;
  return {
    claim: 'GS-diff is generally worse than GS-disc.',
    measured: `Worse at ${count} of ${behind.length} noise-free settings: ${errors(0)} at γ = 0, and ${errors(1)} at γ = 1.`,
    holds: verdict(count > 0, count > behind.length / 2),
  };
}

function readout(curve: Curves): Claim {
  const lastBehind = gaps(curve, 'readout-noise-0', 'RS-ConstAcc', 'GS-disc').findLast(({ y }) => y >= 0)?.x ?? -1;
  const [usual, steady] = ['', 'steady-'].map((variant) => versus(curve, `${variant}readout-noise-0`, 1));
  return {
    claim: 'RS-ConstAcc is slightly worse than GS-disc only up to γ = 0.1, and much better beyond.',
    measured: `${lastBehind < 0 ? 'Never worse' : `Last worse at γ = ${lastBehind}`}. At γ = 1, ${usual.text}; with k = 0, ${steady.text}.`,
    holds: verdict(usual.ratio < 0.5, lastBehind <= 0.1),
  };
}

function motion(curve: Curves): Claim {
  const [turning, moving] = ['rotation', 'translation'].map((id) =>
    gaps(curve, `${id}-noise-0`, 'GS-disc', 'RS-ConstAcc'),
  );
  const span = (leads: readonly Point[]): string => `${leads[0].y.toFixed(2)} to ${px(leads[leads.length - 1].y)}`;
  const grows = (leads: readonly Point[]): boolean =>
    leads.every(({ y }) => y > 0) && leads[leads.length - 1].y > leads[0].y;
  return {
    claim: 'Its lead over GS-disc grows with rotation and with translation.',
    measured: `From ${span(turning)} over 0° to 9°, and from ${span(moving)} over 0 to 0.1.`,
    holds: verdict(grows(turning), grows(moving)),
  };
}

function noise(curve: Curves): Claim {
  const [one, two, steady, minimal] = [
    'readout-noise-1',
    'readout-noise-2',
    'steady-readout-noise-1',
    'minimal-readout-noise-2',
  ].map((id) => versus(curve, id, 1));
  return {
    claim: 'It stays considerably ahead of GS-disc under noise of 1 and 2 px.',
    measured: `At γ = 1, ${one.text} and ${two.text}. With k = 0 and 1 px, ${steady.text}; with minimal samples and 2 px, ${minimal.text}.`,
    holds: verdict(...[one, two, steady, minimal].map(({ ratio }) => ratio < CONSIDERABLY)),
  };
}

function acceleration(curve: Curves): Claim {
  const [rolling, global] = ['RS-ConstAcc', 'GS-disc'].map((method) => rangeOf(curve('acceleration-noise-1', method)));
  return {
    claim: 'GS-disc worsens as k leaves 0, while RS-ConstAcc stays almost constant.',
    measured: `Over k from −1 to 1, GS-disc spans ${global.text} and RS-ConstAcc ${rolling.text}.`,
    holds: verdict(rolling.ratio > CONSIDERABLY, global.ratio < CONSIDERABLY),
  };
}

function constantVelocity(curve: Curves): Claim {
  const [slowing, hastening] = [-0.5, 0.5].map((k) =>
    versus(curve, 'acceleration-noise-1', k, 'RS-ConstVel', 'RS-ConstAcc'),
  );
  return {
    claim: 'Holding k at 0 aligns worse when the camera accelerates.',
    measured: `${slowing.text} at k = −0.5, and ${hastening.text} at k = 0.5.`,
    holds: verdict(slowing.ratio > 1, hastening.ratio > 1),
  };
}

function assumedReadout(curve: Curves): Claim {
  const [full, half, fifth] = [1, 0.5, 0.2].map((ratio) =>
    versus(curve, 'rectification-readout', ratio, 'RS-ConstAcc', 'Unrectified'),
  );
  return {
    claim: 'Taking γ = 1 spares its calibration. (Said of the authors’ camera, and tried here on others.)',
    measured: `Rectified against unrectified: ${full.text} if γ is 1, ${half.text} if it is 0.5, and ${fifth.text} if it is 0.2.`,
    holds: verdict(...[full, half, fifth].map(({ ratio }) => ratio < CONSIDERABLY)),
  };
}

function crowding(curve: Curves): Claim {
  const [usual, weak] = ['global', 'weak-floor'].map((id) =>
    ['RS-APAP', 'APAP'].map((method) => rangeOf(curve(`crowding-${id}`, method))),
  );
  const spans = ([flow, discrete]: typeof usual): string => `${flow.text} against ${discrete.text}`;
  return {
    claim: 'With crowded keypoints the differential field depends less on σ than APAP, whatever the shutter.',
    measured: `Over σ, with a global shutter: ${spans(usual)} at τ = 0.01, and ${spans(weak)} at τ = 0.0001.`,
    holds: verdict(...[usual, weak].map(([flow, discrete]) => CONSIDERABLY * flow.ratio > discrete.ratio)),
  };
}

function freeAcceleration(curve: Curves): Claim {
  const [steady, slowing, hastening] = [0, -0.5, 0.5].map((k) =>
    versus(curve, 'rectification-acceleration', k, 'RS-ConstAcc', WITH_PRIOR),
  );
  return {
    claim: 'The flow is hardly ambiguous in k, so rectifying can leave it free.',
    measured: `From the truth, with 1 px of noise, k free against the presets’ prior: ${steady.text} at k = 0, ${slowing.text} at −0.5, and ${hastening.text} at 0.5.`,
    holds: verdict(...[steady, slowing, hastening].map(({ ratio }) => CONSIDERABLY * ratio < 1)),
  };
}

function verdict(...conditions: readonly boolean[]): Claim['holds'] {
  if (conditions.every(Boolean)) return 'yes';
  return conditions.some(Boolean) ? 'partly' : 'no';
}

/** One method's error against another's, at a value of a plot. */
function versus(curve: Curves, panel: string, value: number, first = 'RS-ConstAcc', second = 'GS-disc'): Contrast {
  const [a, b] = [first, second].map((method) => at(curve(panel, method), value));
  return { ratio: a / b, text: `${a.toFixed(2)} against ${px(b)}` };
}

/** By how much the first method's error exceeds the second's. */
function gaps(curve: Curves, panel: string, first: string, second: string): Point[] {
  return curve(panel, first).map(({ x, y }) => ({ x, y: y - at(curve(panel, second), x) }));
}

function at(points: readonly Point[], value: number): number {
  return points.find(({ x }) => x === value)?.y ?? NaN;
}

/** A curve's lowest point against its highest. */
function rangeOf(points: readonly Point[]): Contrast {
  const [least, most] = [Math.min, Math.max].map((pick) => pick(...points.map(({ y }) => y)));
  return { ratio: least / most, text: `${least.toFixed(2)} to ${px(most)}` };
}

function px(value: number): string {
  return `${value.toFixed(2)} px`;
}
