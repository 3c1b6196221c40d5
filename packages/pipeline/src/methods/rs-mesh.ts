import { fitField, rsMesh } from '@rollstitch/field';
import { pipe } from 'rxjs';
import type { Method } from '../method.ts';
import { rectifying } from './pairwise.ts';
import { atBest, meshSettings, rollingShutter } from './protocol.ts';

/** The paper's future work: its model in the mesh of Liu et al. */
export const RS_MESH: Method = rectifying({
  name: 'rs-mesh',
  summary: "the paper's homography inside the mesh",
  align: (options) => pipe(rollingShutter(options), fitField(atBest(rsMesh, meshSettings(options)))),
});
