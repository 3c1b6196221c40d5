// A stage of your own, entered into a comparison beside the built-in methods.
// Usage: npx tsx examples/own-stage.ts [CLIP]
import { displacementWarp, median, type AlignedPair, type FramePair, type Point } from '@rollstitch/core';
import { compareMethods, comparisonFiles, comparisonTable, type Contender } from '@rollstitch/evaluate';
import { encodeImage, readFrames, writeFiles } from '@rollstitch/io';
import { simulateClip } from '@rollstitch/simulator';
import { from, lastValueFrom, map } from 'rxjs';

const BANDS = 6;

/** Shifts each band of rows by the median flow of its matches, and blends linearly from band to band. */
function alignBands(pair: FramePair): AlignedPair {
  const bandHeight = pair.from.height / BANDS;
  const shifts = Array.from({ length: BANDS }, (_, band): Point => {
    const own = [...pair.matches].filter(({ y1 }) => Math.floor(y1 / bandHeight) === band);
    return { x: median(own.map(({ x1, x2 }) => x2 - x1)), y: median(own.map(({ y1, y2 }) => y2 - y1)) };
  });
  // A pair that cannot be fitted is a result, which the comparison counts and reports.
  if (shifts.some(({ x }) => Number.isNaN(x))) return { ...pair, fit: { ok: false, reason: 'a band has no match' } };

  const warp = displacementWarp(({ y }) => {
    const position = y / bandHeight - 0.5;
    const band = Math.min(Math.max(Math.floor(position) || 0, 0), BANDS - 2);
    const [above, below, share] = [shifts[band], shifts[band + 1], position - band];
    return { x: above.x + share * (below.x - above.x), y: above.y + share * (below.y - above.y) };
  });
  return { ...pair, fit: { ok: true, motion: { warp }, inliers: pair.matches } };
}

const bands: Contender = { name: 'bands', summary: 'a shift for each band of rows', align: () => map(alignBands) };

const [clip] = process.argv.slice(2);
const frames = clip ? readFrames(clip) : from(simulateClip({ shake: 2, frameCount: 12 }).frames);
const comparison = await lastValueFrom(frames.pipe(compareMethods({ methods: [bands, 'gs-disc', 'rs-apap', 'auto'] })));

const files = await comparisonFiles(comparison, (picture) => encodeImage(picture, 'jpeg'));
await writeFiles('demo/examples/own-stage', files, { force: true });
console.log([...comparisonTable(comparison), 'Wrote demo/examples/own-stage/report.html.'].join('\n'));
