import type { Comparison, MethodScore } from '../compare/comparison.ts';
import { MAX_HELD_OUT } from '../compare/selection.ts';
import { FLAT_LEVELS } from '../metrics.ts';
import { countOf, formatFigure, toColumns } from './text.ts';

/** A column of the summary, on the terminal and on the page. */
export interface Column {
  readonly heading: string;
  readonly meaning: string;
  readonly textOf: (method: Partial<MethodScore>) => string;
  /** The text of the best method, where the column ranks them. */
  readonly best?: string;
}

/** The rows of the summary: the methods, and given a truth the frames as they came. */
export function rowsOf({ methods, unrectified }: Comparison): Partial<MethodScore>[] {
  const input = { name: '(unrectified)', summary: 'the frames as they came', rectified: unrectified };
  return unrectified ? [...methods, input] : [...methods];
}

/** The columns of the summary, with what a reader must know of each. */
export function columnsOf({ methods, pairs, unrectified, nccShrink }: Comparison): Column[] {
  const ranking = (
    valueOf: (method: Partial<MethodScore>) => number | undefined,
    decimals: number,
    pick: typeof Math.min,
  ): Pick<Column, 'textOf' | 'best'> => ({
    textOf: (method) => formatFigure(valueOf(method), decimals),
    best: pick(...methods.map((method) => valueOf(method) ?? NaN).filter(Number.isFinite)).toFixed(decimals),
  });
  const sampled = methods[0].pairs.filter(({ nccRmse }) => nccRmse !== undefined).length;
  const fidelity: Column[] = [
    {
      heading: 'PSNR dB',
      meaning:
        `Of the rectified frame against the truth, over all its pixels with the borders filled; the mean of ` +
        `${countOf(unrectified?.frames.length ?? 0, 'frame')}. Higher is better. A dash marks a method that cannot rectify.`,
      ...ranking(({ rectified }) => rectified?.psnr, 2, Math.max),
    },
    {
      heading: 'SSIM',
      meaning: 'Of the same frames, on luma in 11×11 Gaussian windows. 1 is the truth itself.',
      ...ranking(({ rectified }) => rectified?.ssim, 3, Math.max),
    },
  ];
  return [
    {
      heading: 'Error px',
      meaning:
        `A quarter of each pair's matches, at most ${MAX_HELD_OUT}, is hidden from every method. A pair's error is the median ` +
        `distance by which the warp misses them, and this is the median over ${countOf(pairs.length, 'pair')}. Lower is better.`,
      ...ranking(({ medianErrorPx }) => medianErrorPx, 3, Math.min),
    },
    {
      heading: '90% px',
      meaning: 'Nine pairs in ten have an error below this. A pair on which a method failed counts as infinite.',
      ...ranking(({ p90ErrorPx }) => p90ErrorPx, 3, Math.min),
    },
    {
      heading: 'NCC RMSE',
      meaning:
        `The root mean square of 1 − NCC over 3×3 windows of luma${nccShrink > 1 ? ` at 1/${nccShrink} size` : ''}, in the overlap ` +
        `common to all methods; the mean of ${countOf(sampled, 'pair')}. 0 is perfect, unrelated pictures give about 1, and the ` +
        `most is 2. Flat windows (a standard deviation under ${FLAT_LEVELS} of 255 in the second frame) are left out for all ` +
        `methods alike. A failed pair is scored unaligned.`,
      ...ranking(({ nccRmse }) => nccRmse, 4, Math.min),
    },
    ...(unrectified ? fidelity : []),
    {
      heading: 'ms/pair',
      meaning: 'The wall time of fitting, without matching and rendering.',
      textOf: ({ msPerPair }) => formatFigure(msPerPair, 1),
    },
    {
      heading: 'Failed',
      meaning: 'The pairs for which the method found no warp.',
      textOf: ({ failureCount }) => formatFigure(failureCount, 0),
    },
    {
      heading: 'Readout',
      meaning:
        'The share of the frame period that the shutter takes to cross the picture, as the method was given it, ' +
        'estimated it or assumed it. A dash marks a method without one.',
      textOf: ({ readout }) => (readout ? `${readout.ratio.toFixed(2)} ${readout.source}` : '–'),
    },
  ];
}

/** The summary of a comparison as lines for a terminal. */
export function comparisonTable(comparison: Comparison): string[] {
  const columns = columnsOf(comparison);
  const table = toColumns([
    ['Method', ...columns.map(({ heading }) => heading)],
    ...rowsOf(comparison).map((row) => [row.name ?? '', ...columns.map(({ textOf }) => textOf(row))]),
  ]);
  const failures = comparison.methods.flatMap(({ name, pairs, rectifyFailure }) => {
    const first = pairs.find(({ failure }) => failure !== undefined);
    return [
      ...(first ? [`${name} first failed on frames ${first.from} and ${first.to}: ${first.failure}`] : []),
      ...(rectifyFailure === undefined ? [] : [`${name} failed to rectify: ${rectifyFailure}`]),
    ];
  });
  return [...table, ...failures];
}
