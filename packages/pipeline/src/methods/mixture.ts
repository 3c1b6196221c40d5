import { fitField, mixture } from '@rollstitch/field';
import { pipe } from 'rxjs';
import type { Method } from '../method.ts';
import { aligning } from './pairwise.ts';
import { atBest, globalShutter, mixtureSettings } from './protocol.ts';

/** Mixture, in the paper's Table 1. */
export const MIXTURE: Method = aligning({
  name: 'mixture',
  summary: 'a mixture of homographies over the scanlines (Grundmann et al. 2012)',
  align: (options) => pipe(globalShutter(options), fitField(atBest(mixture, mixtureSettings(options)))),
});
