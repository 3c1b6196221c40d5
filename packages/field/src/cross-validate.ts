import { distance, invalidOption, type Field, type Matches, type Motion } from '@rollstitch/core';
import { supportedField, type SupportOptions } from './support.ts';

/** Every fifth match judges, after a fit to the others. On the matches that it was fitted to, the slackest always wins. */
const JUDGE_EVERY = 5;

/**
 * For each pair, the one of several fields that best predicts matches that it has not seen, fitted again to them all.
 *
 * @example
 * fitField(crossValidate([0.03, 0.1, 0.3].map((sigma) => rsApap({ sigma }))));
 */
export function crossValidate<In extends Motion, Out extends Motion>(
  fields: readonly Field<In, Out>[],
  options: SupportOptions = {},
): Field<In, Out> {
  if (fields.length === 0) throw invalidOption('fields', 'at least one field', 'none');
  return supportedField(options, (pair, motion: In) => {
    const training = { ...pair, matches: pair.matches.filter((_, i) => i % JUDGE_EVERY !== 0) };
    const judges = pair.matches.filter((_, i) => i % JUDGE_EVERY === 0);
    const errors = fields.map((field) => {
      const fit = field(training, motion);
      return fit.ok ? totalError(fit.motion, judges) : Infinity;
    });
    const best = fields[errors.indexOf(Math.min(...errors))](pair, motion);
    return best.ok ? best.motion : undefined;
  });
}

function totalError({ warp }: Motion, matches: Matches): number {
  let sum = 0;
  for (const { x1, y1, x2, y2 } of matches) sum += distance(warp.forward({ x: x1, y: y1 }), { x: x2, y: y2 });
  return Number.isNaN(sum) ? Infinity : sum;
}
