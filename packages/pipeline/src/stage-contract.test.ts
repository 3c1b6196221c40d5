import { STAGE_CONTRACT } from '@rollstitch/core/testing';
import { cornerMatcher, denseFlow, matchPairs, trackCorners } from '@rollstitch/features';
import { alignFrames, fitField, fitParallax, rsApap } from '@rollstitch/field';
import { alignPhotos, alignSweep, concatenate } from '@rollstitch/multiview';
import { simulateClip } from '@rollstitch/simulator';
import { correctPairs, estimateMotion, fitTrajectory, gsDisc, rsConstAcc, stabilize } from '@rollstitch/solver';
import { rectify, stitch } from '@rollstitch/warp';
import { map, pairwise, pipe } from 'rxjs';
import { analyzeMotion, makePanorama, matchFrames, METHODS, rectifyClip, trimBars } from './index.ts';

const clip = simulateClip({ motion: 'sweep', turnDegrees: 14, width: 240, height: 136, frameCount: 8 });
const pairs = clip.pairs({ count: 100, noisePx: 0.05 });
const readout = { readoutRatio: 0.8 };

const tracked = pipe(
  pairwise(),
  map(([from, to]) => ({ from, to, matches: pairs[from.index].matches })),
);
const fitted = pipe(tracked, estimateMotion(rsConstAcc(readout)));
const traced = pipe(tracked, fitTrajectory(readout));

/** Every stage, and what feeds it. */
const STAGES = {
  trimBars: [trimBars()],
  trackCorners: [trackCorners({ maxCorners: 100 })],
  matchPairs: [matchPairs(cornerMatcher({ maxCorners: 100 }))],
  matchFrames: [matchFrames()],
  estimateMotion: [estimateMotion(rsConstAcc(readout)), tracked],
  fitField: [fitField(rsApap()), fitted],
  correctPairs: [correctPairs(), fitted],
  concatenate: [concatenate(), fitted],
  fitTrajectory: [fitTrajectory(readout), tracked],
  fitParallax: [fitParallax({ flow: denseFlow }), traced],
  alignFrames: [alignFrames(), traced],
  stabilize: [stabilize(), traced],
  analyzeMotion: [analyzeMotion(readout), tracked],
  alignSweep: [alignSweep({ ...readout, match: cornerMatcher() }), tracked],
  alignPhotos: [alignPhotos(), pipe(tracked, estimateMotion(gsDisc()))],
  rectify: [rectify(), traced],
  stitch: [stitch(), pipe(fitted, concatenate())],
  rectifyClip: [rectifyClip(readout)],
  makePanorama: [makePanorama(readout)],
  diffsfm: [METHODS.find(({ name }) => name === 'diffsfm')!.align(readout), tracked],
};

describe.each(Object.entries(STAGES))('%s', (_, [stage, feed]) => {
  test.each(Object.entries(STAGE_CONTRACT))('%s', (_, check) =>
    expect(check(stage, clip.frames, feed)).resolves.toBeUndefined(),
  );
});
