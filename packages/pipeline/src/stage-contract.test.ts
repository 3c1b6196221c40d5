import { STAGE_CONTRACT } from '@rollstitch/core/testing';
import { cornerMatcher, denseFlow, matchPairs, trackCorners } from '@rollstitch/features';
import { alignFrames, fitField, fitParallax, rsApap } from '@rollstitch/field';
import { alignPhotos, alignSweep, concatenate } from '@rollstitch/multiview';
import { simulateClip } from '@rollstitch/simulator';
import { correctPairs, estimateMotion, fitTrajectory, gsDisc, rsConstAcc, stabilize } from '@rollstitch/solver';
import { rectify, stitch } from '@rollstitch/warp';
import { pipe } from 'rxjs';
import { analyzeMotion, makePanorama, matchFrames, METHODS, rectifyClip, trimBars } from './index.ts';

const { frames } = simulateClip({ motion: 'sweep', turnDegrees: 14, width: 240, height: 136, frameCount: 8 });
const readout = { readoutRatio: 0.8 };

const tracked = trackCorners({ maxCorners: 100 });
const fitted = pipe(tracked, estimateMotion(rsConstAcc(readout)));
const traced = pipe(tracked, fitTrajectory(readout));

/** Every stage, behind those that feed it. */
const STAGES = {
  trimBars: trimBars(),
  trackCorners: tracked,
  matchPairs: matchPairs(cornerMatcher({ maxCorners: 100 })),
  matchFrames: matchFrames(),
  estimateMotion: fitted,
  fitField: pipe(fitted, fitField(rsApap())),
  correctPairs: pipe(fitted, correctPairs()),
  concatenate: pipe(fitted, concatenate()),
  fitTrajectory: traced,
  fitParallax: pipe(traced, fitParallax({ flow: denseFlow })),
  alignFrames: pipe(traced, alignFrames()),
  stabilize: pipe(traced, stabilize()),
  analyzeMotion: pipe(tracked, analyzeMotion(readout)),
  alignSweep: pipe(tracked, alignSweep({ ...readout, match: cornerMatcher() })),
  alignPhotos: pipe(tracked, estimateMotion(gsDisc()), alignPhotos()),
  rectify: pipe(traced, rectify()),
  stitch: pipe(fitted, concatenate(), stitch()),
  rectifyClip: rectifyClip(readout),
  makePanorama: makePanorama(readout),
  diffsfm: pipe(tracked, METHODS.find(({ name }) => name === 'diffsfm')!.align(readout)),
};

describe.each(Object.entries(STAGES))('%s', (_, stage) => {
  test.each(Object.entries(STAGE_CONTRACT))('%s', (_, check) => expect(check(stage, frames)).resolves.toBeUndefined());
});
