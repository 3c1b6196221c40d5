// A few pairs of frames aligned by the paper's method and by three baselines. Only the fitting stages differ.
// Usage: npx tsx examples/swap-baseline.ts [CLIP]
import { mean, type AlignedPair } from '@rollstitch/core';
import { scorePair } from '@rollstitch/evaluate';
import { trackCorners } from '@rollstitch/features';
import { apap, fitField, rsApap } from '@rollstitch/field';
import { encodeImage, readFrames, writeFiles } from '@rollstitch/io';
import { simulateClip } from '@rollstitch/simulator';
import { estimateMotion, gsDisc, rsConstAcc } from '@rollstitch/solver';
import { concatMap, filter, from, lastValueFrom, shareReplay, take, toArray, type Observable } from 'rxjs';

const [clip] = process.argv.slice(2);
const frames = clip ? readFrames(clip) : from(simulateClip({ shake: 3, readoutRatio: 1, frameCount: 9 }).frames);
const pairs = frames.pipe(trackCorners(), take(8), shareReplay());

const alignments: Record<string, Observable<AlignedPair>> = {
  'gs-disc': pairs.pipe(estimateMotion(gsDisc())),
  rs: pairs.pipe(estimateMotion(rsConstAcc())),
  apap: pairs.pipe(estimateMotion(gsDisc()), fitField(apap())),
  'rs-apap': pairs.pipe(estimateMotion(rsConstAcc()), fitField(rsApap())),
};

for (const [name, alignment] of Object.entries(alignments)) {
  const scores = await lastValueFrom(
    alignment.pipe(
      concatMap((pair) => scorePair(pair)),
      filter((score) => score.ok),
      toArray(),
    ),
  );
  if (scores.length === 0) throw new Error(`${name} aligned no pair.`);
  const file = `overlay-${name}.png`;
  await writeFiles('demo/examples', { [file]: await encodeImage(scores[0].overlay, 'png') }, { force: true });
  const errorPx = mean(scores.map((score) => score.errorPx));
  console.log(
    `${name.padEnd(8)} misses by ${errorPx.toFixed(2)} px over ${scores.length} pairs: demo/examples/${file}`,
  );
}
