import type { BenchmarkScores } from '../benchmark/score-benchmark.ts';
import { markup, page } from './html.ts';
import { countOf, formatFigure, toColumns, toCsv, toJson } from './text.ts';

/** The scores on a benchmark as lines for a terminal. */
export function benchmarkTable(scores: BenchmarkScores): string[] {
  return toColumns(cellsOf(scores));
}

/** The text of `report.html`, `results.json`, `summary.csv` and `frames.csv`, by file name. */
export function benchmarkFiles(scores: BenchmarkScores): Record<string, string> {
  const rows = [...scores.methods, scores.unrectified];
  const figures = ['psnr', 'maskedPsnr', 'ssim'] as const;
  return {
    'report.html': benchmarkPage(scores),
    'results.json': toJson(scores),
    'summary.csv': toCsv([['method', ...figures], ...rows.map((row) => [row.name, ...figures.map((key) => row[key])])]),
    'frames.csv': toCsv([
      ['method', 'image', ...figures],
      ...rows.flatMap(({ name, frames }) =>
        frames.map((frame) => [name, frame.image, ...figures.map((key) => frame[key])]),
      ),
    ]),
  };
}

function cellsOf({ methods, unrectified }: BenchmarkScores): string[][] {
  const cells = [
    ['Method', 'PSNR dB', 'Masked dB', 'SSIM'],
    ...[...methods, unrectified].map(({ name, psnr, maskedPsnr, ssim }) => [
      name,
      formatFigure(psnr, 2),
      formatFigure(maskedPsnr, 2),
      formatFigure(ssim, 3),
    ]),
  ];
  return unrectified.maskedPsnr === undefined ? cells.map((row) => row.toSpliced(2, 1)) : cells;
}

function benchmarkPage(scores: BenchmarkScores): string {
  const { name, methods, unrectified, sequenceCount, reference, readoutRatio } = scores;
  const title = `${countOf(methods.length, 'method')} on ${name}`;
  const [header, ...rows] = cellsOf(scores).map(
    ([method, ...cells]) =>
      markup`<tr><th>${method}</th>${cells.map((cell) => markup`<td class="number">${cell}</td>`)}</tr>`,
  );
  return page(
    title,
    markup`
<h1>${title}</h1>
<p class="faint">${countOf(unrectified.frames.length, 'frame')} of ${countOf(sequenceCount, 'sequence')} · truth at the ${reference}
scanline · readout ${readoutRatio ?? 'left to each method'} · made by rollstitch</p>
<div class="scroll"><table><thead>${header}</thead><tbody>${rows}</tbody></table></div>
<p>Each figure is the mean over the frames, and higher is better. PSNR is over the red, green and blue of every pixel, or of
those within the benchmark's mask. SSIM is the mean over the three colours, in the 11×11 Gaussian windows that lie inside
the picture. Every method is given the whole sequence.</p>`,
  );
}
