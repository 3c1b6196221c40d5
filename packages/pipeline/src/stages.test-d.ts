// Which stages fit together. Nothing here runs: the type check fails if a marked line compiles, or another does not.
import type { Frame, FramePair } from '@rollstitch/core';
import { trackCorners } from '@rollstitch/features';
import { fitField, rsApap } from '@rollstitch/field';
import { concatenate } from '@rollstitch/multiview';
import { correctPairs, estimateMotion, fitTrajectory, gsDiff, gsDisc, rsConstAcc, stabilize } from '@rollstitch/solver';
import { rectify, stitch } from '@rollstitch/warp';
import type { Observable } from 'rxjs';

declare const frames: Observable<Frame>;
declare const pairs: Observable<FramePair>;

pairs.pipe(estimateMotion(rsConstAcc()), fitField(rsApap()), correctPairs(), rectify());
pairs.pipe(estimateMotion(rsConstAcc()), concatenate({ rectify: true }), stitch());
pairs.pipe(estimateMotion(gsDisc()), concatenate(), stitch());
frames.pipe(trackCorners(), fitTrajectory(), stabilize(), rectify());

// @ts-expect-error A discrete homography has no acceleration for the field to keep.
pairs.pipe(estimateMotion(gsDisc()), fitField(rsApap()));
// @ts-expect-error A global shutter has no scanlines to rectify.
pairs.pipe(estimateMotion(gsDiff()), correctPairs());
// @ts-expect-error Nor has it in a panorama.
pairs.pipe(estimateMotion(gsDisc()), concatenate({ rectify: true }));
// @ts-expect-error Pairs that are fitted one by one have no path to smooth.
pairs.pipe(estimateMotion(rsConstAcc()), correctPairs(), stabilize());
// @ts-expect-error Motion is fitted to matches.
frames.pipe(fitTrajectory());
