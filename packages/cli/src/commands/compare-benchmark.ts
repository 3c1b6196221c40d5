import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { RollstitchError } from '@rollstitch/core';
import { benchmarkFiles, benchmarkTable, findBenchmark, scoreBenchmark } from '@rollstitch/evaluate';
import { checkOutput, readFrames, writeFiles } from '@rollstitch/io';
import type { Context, Outcome } from '../command.ts';
import { openFootage } from '../footage.ts';
import { formatCount } from '../format.ts';
import type { CompareFlags } from './compare.ts';

/** How far below the input a benchmark's images may lie: a split, a sequence, and BS-RSC's `RS`. */
const DEEPEST_FOLDER = 3;
/** A benchmark says itself which frames are scored, and how. */
const CLIP_FLAGS = { from: '--from', to: '--to', maxPairs: '--max-pairs', samples: '--samples' } as const;

/** Scores the methods on the benchmark that the inputs hold. Undefined if they hold none. */
export async function compareOnBenchmark(
  paths: readonly string[],
  flags: CompareFlags,
  context: Context,
): Promise<Outcome | undefined> {
  const { output, force, methods, reference, tune } = flags;
  const inputs = (await Promise.all(paths.map((path) => filesUnder(path, DEEPEST_FOLDER)))).flat();
  const benchmark = findBenchmark(inputs, reference);
  if (!benchmark) return undefined;
  const stray = Object.entries(CLIP_FLAGS).find(([key]) => flags[key as keyof typeof CLIP_FLAGS] !== undefined);
  if (stray) {
    const message = `${benchmark.name} is scored whole, so ${stray[1]} does not apply. To score less, give the folders of some sequences.`;
    throw new RollstitchError('invalid-option', message);
  }
  checkOutput(output, { kind: 'folder', force, inputs });
  const { options } = await openFootage(
    benchmark.sequences[0].frames.map(({ image }) => image),
    flags,
    context,
    false,
  );
  const readoutRatio = flags.readout === undefined ? benchmark.readoutRatio : options.readoutRatio;

  const scores = await context.complete(
    scoreBenchmark(benchmark, { ...options, read: readFrames, readoutRatio, methods, tune }),
  );
  await writeFiles(output, benchmarkFiles(scores), { force, inputs });
  const scope = `${formatCount(scores.methods.length, 'method')} on ${formatCount(scores.unrectified.frames.length, 'frame')}`;
  return {
    summary: `Wrote ${join(output, 'report.html')}: ${scope} of ${benchmark.name}.`,
    lines: benchmarkTable(scores),
    report: { output, ...scores },
  };
}

/** Nothing for a path that is no folder, or that cannot be read: the reader of footage says what is wrong with it. */
async function filesUnder(folder: string, depth: number): Promise<string[]> {
  const entries = await readdir(folder, { withFileTypes: true }).catch(() => []);
  const paths: string[] = [];
  for (const entry of entries) {
    const path = join(folder, entry.name);
    if (!entry.isDirectory()) paths.push(path);
    if (!entry.isFile() && depth > 0) paths.push(...(await filesUnder(path, depth - 1)));
  }
  return paths;
}
