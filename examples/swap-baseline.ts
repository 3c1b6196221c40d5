// One pair of frames aligned by the paper's method and by three baselines. Only the fitting stages differ.
// Usage: npx tsx examples/swap-baseline.ts [CLIP]
import { scorePair } from '@rollstitch/evaluate';
import { trackCorners } from '@rollstitch/features';
import { apap, fitField, rsApap } from '@rollstitch/field';
import { encodeImage, readFrames, writeFiles } from '@rollstitch/io';
import { simulateClip } from '@rollstitch/simulator';
import { estimateMotion, gsDisc, rsConstAcc } from '@rollstitch/solver';
import { firstValueFrom, from, of } from 'rxjs';

const [clip] = process.argv.slice(2);
const frames = clip ? readFrames(clip) : from(simulateClip({ shake: 3, readoutRatio: 1, frameCount: 2 }).frames);
const pair = of(await firstValueFrom(frames.pipe(trackCorners())));

const alignments = {
  'gs-disc': pair.pipe(estimateMotion(gsDisc())),
  rs: pair.pipe(estimateMotion(rsConstAcc())),
  apap: pair.pipe(estimateMotion(gsDisc()), fitField(apap())),
  'rs-apap': pair.pipe(estimateMotion(rsConstAcc()), fitField(rsApap())),
};

for (const [name, alignment] of Object.entries(alignments)) {
  const score = await scorePair(await firstValueFrom(alignment));
  if (!score.ok) throw new Error(`${name} failed: ${score.reason}`);
  const file = `overlay-${name}.png`;
  await writeFiles('demo/examples', { [file]: await encodeImage(score.overlay, 'png') }, { force: true });
  console.log(`${name.padEnd(8)} misses by ${score.errorPx.toFixed(2)} px: demo/examples/${file}`);
}
