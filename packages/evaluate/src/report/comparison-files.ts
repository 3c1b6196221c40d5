import type { Comparison } from '../compare/comparison.ts';
import { rowsOf } from './comparison-columns.ts';
import { comparisonPage } from './comparison-page.ts';
import type { JpegEncoder } from './comparison-pictures.ts';
import { toCsv, toJson } from './text.ts';

/** All of a comparison but its pictures. */
export function comparisonToJson(comparison: Comparison): object {
  return { ...comparison, examples: comparison.examples.map(({ from, to, kind }) => ({ from, to, kind })) };
}

/**
 * The text of `report.html`, `results.json`, `summary.csv` and `pairs.csv`, by file name.
 *
 * @example
 * await writeFiles('report/', await comparisonFiles(comparison, (picture) => encodeImage(picture, 'jpeg')));
 */
export async function comparisonFiles(
  comparison: Comparison,
  encodeJpeg: JpegEncoder,
): Promise<Record<string, string>> {
  return {
    'report.html': await comparisonPage(comparison, encodeJpeg),
    'results.json': toJson(comparisonToJson(comparison)),
    'summary.csv': summaryCsv(comparison),
    'pairs.csv': pairsCsv(comparison),
  };
}

function summaryCsv(comparison: Comparison): string {
  const header = 'method medianErrorPx p90ErrorPx nccRmse psnr ssim msPerPair failureCount readoutRatio readoutSource';
  const rows = rowsOf(comparison).map(({ name, rectified, readout, ...score }) => [
    ...[name, score.medianErrorPx, score.p90ErrorPx, score.nccRmse, rectified?.psnr, rectified?.ssim],
    ...[score.msPerPair, score.failureCount, readout?.ratio, readout?.source],
  ]);
  return toCsv([header.split(' '), ...rows]);
}

function pairsCsv({ methods, pairs }: Comparison): string {
  const header = 'method from to matchCount heldOutCount errorPx nccRmse failure';
  const rows = methods.flatMap(({ name, pairs: scores }) =>
    scores.map(({ from, to, errorPx, nccRmse, failure }, i) => {
      return [name, from, to, pairs[i].matchCount, pairs[i].heldOutCount, errorPx, nccRmse, failure];
    }),
  );
  return toCsv([header.split(' '), ...rows]);
}
