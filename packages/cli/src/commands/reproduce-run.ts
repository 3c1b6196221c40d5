import { join } from 'node:path';
import { reproducePaper, reproductionFiles, reproductionTable } from '@rollstitch/evaluate';
import { checkOutput, writeFiles } from '@rollstitch/io';
import type { Run } from '../command.ts';
import { readoutReport } from '../format.ts';
import type { ReproduceFlags } from './reproduce.ts';

/** Runs the experiments, and writes the report into a folder. */
export const run: Run<ReproduceFlags> = async (_inputs, { output, force, configurations, seed }, context) => {
  checkOutput(output, { kind: 'folder', force });
  const reproduction = await context.complete(reproducePaper({ configurations, seed, ...context.reporting }));
  await writeFiles(output, await reproductionFiles(reproduction), { force });

  const tally = (verdict: string): number => reproduction.claims.filter(({ holds }) => holds === verdict).length;
  return {
    summary: `Wrote ${join(output, 'report.html')}: ${tally('yes')} claims hold, ${tally('partly')} partly, ${tally('no')} not.`,
    lines: reproductionTable(reproduction),
    report: { output, ...readoutReport({ ratio: 1, direction: 'down', source: 'given' }), ...reproduction },
  };
};
