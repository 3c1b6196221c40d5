import { IDENTITY_WARP, Matches, mean, type DifferentialMotion, type MotionModel, type Warp } from '@rollstitch/core';
import { simulateMatches, type SimulateMatchesOptions } from '@rollstitch/simulator';
import { rsConstAcc, rsConstVel } from '@rollstitch/solver';
import { reprojectionErrors } from '../metrics.ts';
import { ACCELERATIONS, FREE_K, LEAST_SQUARES, WITH_PRIOR } from './alignment.ts';
import { steps, type Figure, type Sweep } from './experiment.ts';

/** How far rectified points lie from the truth, which the paper does not measure. */
export function rectificationFigure(): Figure<Sweep> {
  const sweep = (
    id: string,
    title: string,
    label: string,
    values: number[],
    scene: (value: number) => SimulateMatchesOptions,
  ): Sweep => ({
    id: `rectification-${id}`,
    title,
    x: { label },
    y: { label: 'Mean distance from the truth (px)' },
    values,
    measure: (value, seed) => distancesOf({ ...scene(value), seed }),
  });
  return {
    title: 'Rectification against the truth (not in the paper)',
    caption:
      'A model can align two frames and still rectify them wrongly. These are the distances of the first frame’s ' +
      'points, rectified to its first scanline, from where a global shutter would have seen them. ' +
      'The models take γ = 1 throughout, as the paper does on real footage.',
    panels: [
      sweep('noise', 'k = 0.5', 'Noise (px)', steps(0, 2, 8), (noisePx) => ({ noisePx, acceleration: 0.5 })),
      sweep('acceleration', 'Noise of 1 px', 'Acceleration k', ACCELERATIONS, (acceleration) => ({
        acceleration,
        noisePx: 1,
      })),
      sweep('readout', 'A wrong γ, with noise of 1 px', 'True readout ratio γ', steps(0, 1, 10), (readoutRatio) => ({
        readoutRatio,
        noisePx: 1,
      })),
    ],
  };
}

function distancesOf(scene: SimulateMatchesOptions): Record<string, number> {
  const pair = simulateMatches(scene);
  const truth = Matches.from(
    Array.from(pair.exact, ({ x1, y1 }) => {
      const { x, y } = pair.rectified({ x: x1, y: y1 }, 'first');
      return { x1, y1, x2: x, y2: y };
    }),
  );
  const distanceOf = (warp: Warp): number => mean(reprojectionErrors(warp, truth));
  const rectifiedBy = (model: MotionModel<DifferentialMotion>): number => {
    const fit = model(pair, scene.seed);
    return fit.ok ? distanceOf(fit.motion.rectifyingWarp('from', 'first')) : NaN;
  };
  return {
    Unrectified: distanceOf(IDENTITY_WARP),
    'RS-ConstVel': rectifiedBy(rsConstVel(LEAST_SQUARES)),
    'RS-ConstAcc': rectifiedBy(rsConstAcc({ ...LEAST_SQUARES, ...FREE_K })),
    [WITH_PRIOR]: rectifiedBy(rsConstAcc(LEAST_SQUARES)),
  };
}
