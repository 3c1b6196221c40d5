import { RollstitchError } from '@rollstitch/core';
import type { AlignedPair, FramePair, RectifyingMotion } from '@rollstitch/core';
import { denseFlow } from '@rollstitch/features';
import { apap, fitField, mesh, mixture, rsApap } from '@rollstitch/field';
import { concatenate } from '@rollstitch/multiview';
import {
  correctDiffSfm,
  correctPairs,
  estimateMotion,
  fitDiffSfm,
  gsDiff,
  gsDisc,
  rsConstAcc,
  rsConstVel,
} from '@rollstitch/solver';
import { defer, pipe, tap, type MonoTypeOperatorFunction, type OperatorFunction } from 'rxjs';
import { afterRectifying } from './after-rectifying.ts';
import { looksConsecutive } from './frames-or-photos.ts';
import type { ArrangeOptions, Method, MethodOptions } from './method.ts';

type AlignRectifying = (options: MethodOptions) => OperatorFunction<FramePair, AlignedPair<RectifyingMotion>>;

const alignByDepth: AlignRectifying = (options) =>
  pipe(estimateMotion(rsConstVel(options), options), fitDiffSfm({ ...options, flow: denseFlow }));

const correctByDepth: Method['correct'] = (options) =>
  pipe(estimateMotion(rsConstVel(options), options), correctDiffSfm({ ...options, flow: denseFlow }));

/** The paper's methods and the baselines that it is compared with. Each works on one pair of frames at a time. */
export const PAIRWISE_METHODS: readonly Method[] = [
  rectifying('rs-apap', "the paper's method: its rolling-shutter homography, varying over the picture", (options) =>
    pipe(estimateMotion(rsConstAcc(options), options), fitField(rsApap())),
  ),
  rectifying('rs', "the paper's rolling-shutter homography, one for each pair", (options) =>
    estimateMotion(rsConstAcc(options), options),
  ),
  rectifying('rs-constvel', "the paper's homography at constant velocity", (options) =>
    estimateMotion(rsConstVel(options), options),
  ),
  aligning('gs-disc', 'one global-shutter homography, from 4-point samples', (options) =>
    estimateMotion(gsDisc(), options),
  ),
  aligning('gs-5point', 'gs-disc from 5-point samples', (options) =>
    estimateMotion(gsDisc({ sampleSize: 5 }), options),
  ),
  aligning('gs-moretrials', 'gs-disc with 1,250 trials', (options) =>
    estimateMotion(gsDisc({ maxTrials: 1250, confidence: 1 }), options),
  ),
  aligning('gs-diff', 'one global-shutter differential homography', (options) => estimateMotion(gsDiff(), options)),
  aligning('apap', 'as-projective-as-possible warps (Zaragoza et al. 2013)', (options) =>
    pipe(estimateMotion(gsDisc(), options), fitField(apap())),
  ),
  aligning('mesh', 'an as-similar-as-possible mesh (Liu et al. 2013)', (options) =>
    pipe(estimateMotion(gsDisc(), options), fitField(mesh())),
  ),
  aligning('mixture', 'a mixture of homographies over the scanlines (Grundmann et al. 2012)', (options) =>
    pipe(estimateMotion(gsDisc(), options), fitField(mixture(options))),
  ),
  rectifying('diffsfm', 'dense flow and a depth for each pixel (Zhuang et al. 2017)', alignByDepth, correctByDepth),
  rectifying(
    'diffsfm-apap',
    'rectified by diffsfm, then aligned by apap',
    (options) => pipe(alignByDepth(options), fitField(afterRectifying(gsDisc(), apap(), options.seed))),
    correctByDepth,
  ),
];

function rectifying(
  name: string,
  summary: string,
  align: AlignRectifying,
  correct: NonNullable<Method['correct']> = (options) => pipe(align(options), correctPairs(options)),
): Method {
  return {
    name,
    summary,
    align,
    arrange: (options) => {
      checkProjection(name, options);
      return pipe(
        align(options),
        warnOfPhotos(name, options),
        concatenate({ ...options, rectify: options.rectify ?? true }),
      );
    },
    correct: (options) => {
      if (options.stabilize) throw cannot(name, 'stabilise', 'stabilize', ['auto']);
      return correct(options);
    },
  };
}

function aligning(name: string, summary: string, align: Method['align']): Method {
  return {
    name,
    summary,
    align,
    arrange: (options) => {
      checkProjection(name, options);
      if (options.rectify) {
        const able = PAIRWISE_METHODS.filter((method) => method.correct).map((method) => method.name);
        throw cannot(name, 'rectify', 'rectify', ['auto', ...able]);
      }
      return pipe(align(options), concatenate({ ...options, rectify: false }));
    },
  };
}

/** The rolling-shutter models take the camera's speed during a frame from its motion between frames. */
function warnOfPhotos<Pair extends AlignedPair>(
  name: string,
  { onWarning }: MethodOptions,
): MonoTypeOperatorFunction<Pair> {
  return (pairs) =>
    defer(() => {
      let warned = false;
      return pairs.pipe(
        tap((pair) => {
          if (warned || pair.from.footage.kind === 'video' || !pair.fit.ok || looksConsecutive(pair)) return;
          warned = true;
          onWarning?.(
            `${pair.from.name} and ${pair.to.name} are too far apart for ${name}, which is for consecutive frames and will distort them. For photos use auto or apap.`,
          );
        }),
      );
    });
}

function checkProjection(name: string, { projection = 'auto', level, centre }: ArrangeOptions): void {
  if (level || centre) throw cannot(name, 'turn a panorama', level ? 'level' : 'centre', ['auto']);
  if (projection === 'auto' || projection === 'plane') return;
  throw cannot(name, `draw a ${projection} panorama`, 'projection', ['auto']);
}

function cannot(name: string, task: string, option: string, able: readonly string[]): RollstitchError {
  const message = `The method ${name} cannot ${task}. Leave out \`${option}\`, or use a method that can: ${able.join(', ')}.`;
  return new RollstitchError('invalid-option', message);
}
