import { mean, type MotionModel } from '@rollstitch/core';
import { simulateMatches, type SimulateMatchesOptions } from '@rollstitch/simulator';
import { gsDiff, gsDisc, rsConstAcc, rsConstVel, type RobustOptions } from '@rollstitch/solver';
import { reprojectionErrors } from '../metrics.ts';
import { steps, type Figure, type Sweep } from './experiment.ts';

/** There are no outliers, so every match counts, and a sample only starts the fit. */
export const LEAST_SQUARES: RobustOptions = { thresholdPx: Infinity, maxTrials: 4 };
/** The paper's model to the letter: k is free. */
export const FREE_K = { accelerationPrior: false };
/** The same model as the presets run it. */
export const WITH_PRIOR = 'RS-ConstAcc, prior on k';
const MINIMAL_SAMPLES = 20;
const MINIMAL: RobustOptions = { thresholdPx: Infinity, maxTrials: MINIMAL_SAMPLES, confidence: 1, refine: false };

/** The values of the acceleration k. At −1 the camera stops at the second frame and turns back. */
export const ACCELERATIONS = steps(-1, 1, 8);

/** The paper does not give the k of its Figure 3. */
export const USUAL_ACCELERATION = 0.5;

const NOISE_LEVELS = [0, 1, 2];
const ERROR = { label: 'Mean reprojection error (px)' };
const READOUT = { id: 'readout', option: 'readoutRatio', label: 'Readout ratio γ', values: steps(0, 1, 10) };
const ROTATION = { id: 'rotation', option: 'rotationDegrees', label: 'Rotation ‖ω‖ (degrees)', values: steps(0, 9, 9) };
const TRANSLATION = { id: 'translation', option: 'translation', label: 'Translation ‖v‖', values: steps(0, 0.1, 10) };

/** The paper's Figure 3: the three solvers over readout, rotation and translation, at three levels of noise. */
export function configurationFigure(): Figure<Sweep> {
  return {
    title: 'Readout, rotation and translation (the paper’s Figure 3)',
    caption:
      'Each model is fitted to all 100 matches, and its error is taken on them. Unless it is being varied, γ = 1, ' +
      `‖ω‖ = 3° and ‖v‖ = 0.03; k = ${USUAL_ACCELERATION}. The noise alone gives a mean error of 1.77 times its ` +
      'standard deviation. GS-diff mostly hides GS-disc.',
    panels: NOISE_LEVELS.flatMap((noisePx) =>
      [READOUT, ROTATION, TRANSLATION].map((quantity) => sweepOf(quantity, noisePx)),
    ),
  };
}

/** The sweep over the readout again, under the other choices that the paper's text allows. */
export function variantsFigure(): Figure<Sweep> {
  const row = (id: string, title: string, acceleration: number, fitting: RobustOptions): Sweep[] =>
    NOISE_LEVELS.map((noisePx) => sweepOf(READOUT, noisePx, acceleration, fitting)).map((sweep) => ({
      ...sweep,
      id: `${id}-${sweep.id}`,
      title: `${sweep.title}, ${title}`,
    }));
  return {
    title: 'What the paper leaves open',
    caption:
      'The paper gives neither the k of its Figure 3 nor whether models are refined on all matches. At k = 0 the ' +
      'skew is nearly the same in both frames, and a global-shutter homography absorbs most of it. In the second ' +
      `row each model is the best of ${MINIMAL_SAMPLES} minimal samples, unrefined.`,
    panels: [
      ...row('steady', 'k = 0', 0, LEAST_SQUARES),
      ...row('minimal', 'minimal samples', USUAL_ACCELERATION, MINIMAL),
    ],
  };
}

/** The paper's Figure 4: the sweep over k. */
export function accelerationFigure(): Figure<Sweep> {
  const sweep = (noisePx: number): Sweep => ({
    id: `acceleration-noise-${noisePx}`,
    title: noiseTitle(noisePx),
    x: { label: 'Acceleration k' },
    y: ERROR,
    values: ACCELERATIONS,
    measure: (acceleration, seed) =>
      errorsOf(
        { acceleration, noisePx, seed },
        {
          ...solvers(LEAST_SQUARES, 1),
          'RS-ConstVel': rsConstVel(LEAST_SQUARES),
          [WITH_PRIOR]: rsConstAcc(LEAST_SQUARES),
        },
      ),
  });
  const interpolation: Sweep = {
    id: 'interpolation',
    title: 'The pose of a scanline',
    x: { label: 'Time γy/h (frame periods)' },
    y: { label: 'Share β₁ of the motion' },
    values: steps(0, 1, 10),
    measure: (t) => Object.fromEntries([-1, 0, 1].map((k) => [`k = ${k}`, ((t + (k * t * t) / 2) * 2) / (2 + k)])),
  };
  return {
    title: 'Acceleration (the paper’s Figure 4)',
    caption:
      'Above k = 0 the camera speeds up and below it slows down. RS-ConstVel is the paper’s model with k held at 0. ' +
      'It and GS-diff mostly hide GS-disc. RS-ConstAcc leaves k free, as the paper does; the presets put a prior on it.',
    panels: [sweep(1), sweep(0), interpolation],
  };
}

function sweepOf(
  { id, option, label, values }: typeof READOUT,
  noisePx: number,
  acceleration = USUAL_ACCELERATION,
  fitting = LEAST_SQUARES,
): Sweep {
  return {
    id: `${id}-noise-${noisePx}`,
    title: noiseTitle(noisePx),
    x: { label },
    y: ERROR,
    values,
    measure: (value, seed) => {
      const scene = { readoutRatio: 1, acceleration, noisePx, seed, [option]: value };
      return errorsOf(scene, solvers(fitting, scene.readoutRatio));
    },
  };
}

function noiseTitle(noisePx: number): string {
  return noisePx === 0 ? 'No noise' : `Noise of ${noisePx} px`;
}

function solvers(fitting: RobustOptions, readoutRatio: number): Record<string, MotionModel> {
  return {
    'GS-disc': gsDisc(fitting),
    'GS-diff': gsDiff(fitting),
    'RS-ConstAcc': rsConstAcc({ ...fitting, ...FREE_K, readoutRatio }),
  };
}

function errorsOf(scene: SimulateMatchesOptions, models: Record<string, MotionModel>): Record<string, number> {
  const pair = simulateMatches(scene);
  return Object.fromEntries(
    Object.entries(models).map(([name, model]) => {
      const fit = model(pair, scene.seed);
      return [name, fit.ok ? mean(reprojectionErrors(fit.motion.warp, pair.matches)) : NaN];
    }),
  );
}
