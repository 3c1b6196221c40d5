import { Matches, quantile, type Fit } from '@rollstitch/core';
import { apap, rsApap } from '@rollstitch/field';
import { simulateMatches, type SimulateMatchesOptions } from '@rollstitch/simulator';
import { gsDisc, rsConstAcc } from '@rollstitch/solver';
import { reprojectionErrors } from '../metrics.ts';
import { FREE_K, LEAST_SQUARES, USUAL_ACCELERATION } from './alignment.ts';
import type { Figure, Sweep } from './experiment.ts';

const CROWD = { count: 200, region: { x: 760, y: 200, width: 160, height: 90 } };
const TEST_POINTS = 400;
/** Matches outside the crowd. */
const STRAYS = 30;
const SIGMAS = [0.02, 0.05, 0.1, 0.2, 0.5];
/** Enough for the smallest σ, and quick enough for thousands of fields. */
const CELLS = 32;
/** Scenes that are kept from one σ to the next, at 30 KB each. */
const KEPT_SCENES = 1000;

/** The stability of the two fields over σ when keypoints crowd, which the paper shows on one example. */
export function crowdingFigure(): Figure<Sweep> {
  const scenes = new Map<string, ReturnType<typeof fieldErrors>>();
  const sweep = (id: string, title: string, readoutRatio: number, tau: number): Sweep => ({
    id: `crowding-${id}`,
    title,
    x: { label: 'σ, as a share of the width', logarithmic: true },
    y: { label: '99th percentile of the error (px)' },
    values: SIGMAS,
    measure: (sigma, seed) => {
      const key = `${readoutRatio} ${seed}`;
      const errorsAt =
        scenes.get(key) ??
        fieldErrors({ readoutRatio, seed, acceleration: USUAL_ACCELERATION, relief: 0.05, noisePx: 1 });
      if (scenes.size < KEPT_SCENES) scenes.set(key, errorsAt);
      return errorsAt(sigma, tau);
    },
  });
  const { count, region } = CROWD;
  return {
    title: 'APAP and RS-APAP when the keypoints crowd (not in the paper)',
    caption:
      `${count} matches lie in a region of ${region.width}×${region.height} px and ${STRAYS} elsewhere, with 1 px of noise, ` +
      'on a surface with hills of 5% of its depth. The error is taken against the exact flow over the whole frame. ' +
      'With a global shutter the fields differ only in that one homography is discrete and the other differential. ' +
      'τ is the least weight of a far match; 0.01 is the default.',
    panels: [
      sweep('rolling', 'Rolling shutter, τ = 0.01', 1, 0.01),
      sweep('global', 'Global shutter, τ = 0.01', 0, 0.01),
      sweep('weak-floor', 'Global shutter, τ = 0.0001', 0, 0.0001),
    ],
  };
}

/** Makes the function that gives the error of each field in one scene. What they share is worked out once. */
function fieldErrors(scene: SimulateMatchesOptions): (sigma: number, tau: number) => Record<string, number> {
  // One seed gives one scene and motion, wherever the points are drawn.
  const crowd = simulateMatches({ ...scene, ...CROWD });
  const everywhere = simulateMatches({ ...scene, count: STRAYS + TEST_POINTS });
  const matches = Matches.from([...crowd.matches, ...everywhere.matches.filter((_, i) => i < STRAYS)]);
  const pair = { ...crowd, matches };
  const test = everywhere.exact.filter((_, i) => i >= STRAYS);
  const errorOf = (fit: Fit): number => (fit.ok ? quantile(reprojectionErrors(fit.motion.warp, test), 0.99) : NaN);

  // A sample from the crowd can start a fit that never recovers, so these draw as many as usual.
  const fitting = { ...LEAST_SQUARES, maxTrials: undefined };
  const discrete = gsDisc(fitting)(pair);
  const differential = rsConstAcc({ ...fitting, ...FREE_K, readoutRatio: scene.readoutRatio })(pair);
  return (sigma, tau) => {
    const options = { sigma, tau, cells: CELLS, tolerance: Infinity };
    return {
      APAP: errorOf(discrete.ok ? apap(options)(pair, discrete.motion) : discrete),
      'RS-APAP': errorOf(differential.ok ? rsApap(options)(pair, differential.motion) : differential),
    };
  };
}
