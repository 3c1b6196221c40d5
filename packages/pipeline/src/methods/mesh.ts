import { fitField, mesh } from '@rollstitch/field';
import { pipe } from 'rxjs';
import type { Method } from '../method.ts';
import { aligning } from './pairwise.ts';
import { atBest, globalShutter, meshSettings } from './protocol.ts';

/** Mesh-based, in the paper's Table 1. */
export const MESH: Method = aligning({
  name: 'mesh',
  summary: 'an as-similar-as-possible mesh (Liu et al. 2013)',
  align: (options) => pipe(globalShutter(options), fitField(atBest(mesh, meshSettings(options)))),
});
