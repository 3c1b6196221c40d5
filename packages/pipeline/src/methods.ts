import { findName } from '@rollstitch/core';
import { AUTO } from './auto.ts';
import type { Method } from './method.ts';
import { PAIRWISE_METHODS } from './pairwise-methods.ts';

/** Every named method: ours first, then the paper's and its baselines. */
export const METHODS: readonly Method[] = [AUTO, ...PAIRWISE_METHODS];

/**
 * The method of that name, in any letter case; a method given as an object is returned as it is. Default `auto`.
 * An unknown name throws `invalid-option`, suggesting a near miss.
 */
export function findMethod(method: string | Method = AUTO): Method {
  if (typeof method !== 'string') return method;
  const names = METHODS.map(({ name }) => name);
  return METHODS[names.indexOf(findName('method', method, names))];
}
