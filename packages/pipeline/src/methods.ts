import { findName } from '@rollstitch/core';
import { AUTO } from './auto.ts';
import type { Method } from './method.ts';
import { APAP } from './methods/apap.ts';
import { DIFFSFM, DIFFSFM_APAP } from './methods/diffsfm.ts';
import { GS_5POINT } from './methods/gs-5point.ts';
import { GS_DIFF } from './methods/gs-diff.ts';
import { GS_DISC } from './methods/gs-disc.ts';
import { GS_MORETRIALS } from './methods/gs-moretrials.ts';
import { LAO } from './methods/lao.ts';
import { MESH } from './methods/mesh.ts';
import { MIXTURE } from './methods/mixture.ts';
import { RS } from './methods/rs.ts';
import { VASU } from './methods/vasu.ts';
import { RS_APAP } from './methods/rs-apap.ts';
import { RS_CONSTVEL } from './methods/rs-constvel.ts';
import { RS_MESH } from './methods/rs-mesh.ts';
import { RS_MIXTURE } from './methods/rs-mixture.ts';

/** Every named method: ours first, then the paper's, its baselines and its future work. */
export const METHODS: readonly Method[] = [
  AUTO,
  RS_APAP,
  RS,
  RS_CONSTVEL,
  GS_DISC,
  GS_5POINT,
  GS_MORETRIALS,
  GS_DIFF,
  APAP,
  MESH,
  MIXTURE,
  DIFFSFM,
  DIFFSFM_APAP,
  LAO,
  VASU,
  RS_MESH,
  RS_MIXTURE,
];

/**
 * The method of that name, in any letter case; a method given as an object is returned as it is. Default `auto`.
 * An unknown name throws `invalid-option`, suggesting a near miss.
 */
export function findMethod(method: string | Method = AUTO): Method {
  if (typeof method !== 'string') return method;
  const names = METHODS.map(({ name }) => name);
  return METHODS[names.indexOf(findName('method', method, names))];
}
