import type { AlignedPair, Field, Motion } from '@rollstitch/core';
import { map, type OperatorFunction } from 'rxjs';

/**
 * Replaces each pair's motion with a field built on it. A pair whose fit failed goes on as it is.
 *
 * @example
 * pairs.pipe(estimateMotion(rsConstAcc()), fitField(rsApap()));
 */
export function fitField<In extends Motion, Out extends Motion>(
  field: Field<In, Out>,
): OperatorFunction<AlignedPair<In>, AlignedPair<Out>> {
  return map((pair) => ({ ...pair, fit: pair.fit.ok ? field(pair, pair.fit.motion) : pair.fit }));
}
