// The paper's method, stage by stage, from a shaky sweep to a rectified panorama.
// Usage: npx tsx examples/custom-pipeline.ts [CLIP [READOUT_RATIO]]
import { mkdirSync } from 'node:fs';
import { trackCorners } from '@rollstitch/features';
import { fitField, rsApap } from '@rollstitch/field';
import { readFrames, writePanorama } from '@rollstitch/io';
import { concatenate } from '@rollstitch/multiview';
import { simulateClip } from '@rollstitch/simulator';
import { estimateMotion, rsConstAcc } from '@rollstitch/solver';
import { stitch } from '@rollstitch/warp';
import { from, lastValueFrom, tap } from 'rxjs';

const [clip, ratio = '0.8'] = process.argv.slice(2);
const readoutRatio = Number(ratio);
const frames = clip
  ? readFrames(clip)
  : from(simulateClip({ motion: 'sweep', turnDegrees: 30, frameCount: 12, readoutRatio }).frames);

const output = 'demo/examples/custom-pipeline.jpg';
mkdirSync('demo/examples', { recursive: true });

const { picture } = await lastValueFrom(
  frames.pipe(
    trackCorners({ maxCorners: 1500 }),
    estimateMotion(rsConstAcc({ readoutRatio })),
    fitField(rsApap({ sigma: 0.15 })),
    // Any RxJS operator can stand between two stages.
    tap(({ to, fit }) => console.log(`${to.name}: ${fit.ok ? `${fit.inliers.length} inliers` : fit.reason}`)),
    concatenate({ rectify: true }),
    stitch(),
    writePanorama(output, { force: true }),
  ),
);
console.log(`Wrote ${output}: ${picture.width}×${picture.height}.`);
