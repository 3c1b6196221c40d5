import { join } from 'node:path';
import { compareMethods, comparisonFiles, comparisonTable, comparisonToJson } from '@rollstitch/evaluate';
import { checkOutput, encodeImage, listInputs, readFrames, writeFiles } from '@rollstitch/io';
import { from } from 'rxjs';
import type { Run } from '../command.ts';
import { openFootage } from '../footage.ts';
import { formatCount, readoutReport } from '../format.ts';
import { compareOnBenchmark } from './compare-benchmark.ts';
import type { CompareFlags } from './compare.ts';

/** Compares the methods, and writes the report into a folder. */
export const run: Run<CompareFlags> = async (paths, flags, context) => {
  const { output, force, methods, reference, maxPairs, samples, tune } = flags;
  const onBenchmark = flags.truth === undefined && (await compareOnBenchmark(paths, flags, context));
  if (onBenchmark) return onBenchmark;
  const inputs = [...(await listInputs(paths)), ...(flags.truth === undefined ? [] : await listInputs(flags.truth))];
  checkOutput(output, { kind: 'folder', force, inputs });
  const { frames, options } = await openFootage(paths, flags, context, false);
  const truth = flags.truth === undefined ? undefined : readFrames(flags.truth, { onWarning: options.onWarning });

  const comparison = await context.complete(
    from(frames).pipe(compareMethods({ ...options, methods, truth, reference, maxPairs, samples, tune })),
  );
  const files = await comparisonFiles(comparison, (picture) => encodeImage(picture, 'jpeg'));
  await writeFiles(output, files, { force, inputs });

  const readouts = comparison.methods.flatMap(({ readout }) => readout ?? []);
  const scope = `${formatCount(comparison.methods.length, 'method')} on ${formatCount(comparison.pairs.length, 'pair')}`;
  return {
    summary: `Wrote ${join(output, 'report.html')}: ${scope}.`,
    lines: comparisonTable(comparison),
    report: {
      output,
      ...readoutReport(readouts.find(({ source }) => source !== 'assumed') ?? readouts[0]),
      ...comparisonToJson(comparison),
    },
  };
};
