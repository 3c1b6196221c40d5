import { existsSync, readdirSync } from 'node:fs';
import { rollstitch, scratchFolder } from '../cli.fixture.ts';

const at = scratchFolder();
const compare = (output, ...flags) => rollstitch('compare', at('sample', 'clip.mp4'), '-o', at(output), ...flags);

beforeAll(() => rollstitch('simulate', '-o', at('sample'), '--size', '256x144', '--frames', 4, '--shake', 3));

test('prints a row for each method, and writes the report', async () => {
  const { status, stdout } = await compare('table', '--methods', 'GS-Disc, rs', '-m', 'apap');
  expect(status).toBe(0);
  expect(stdout.match(/^\S+/gm)).toEqual(['Method', 'gs-disc', 'rs', 'apap']);
  expect(readdirSync(at('table'))).toEqual(['pairs.csv', 'report.html', 'results.json', 'summary.csv']);
});

test('--truth scores rectification, and --json tells the readout', async () => {
  const { stdout } = await compare(
    'truth',
    '-m',
    'rs-apap',
    '--truth',
    at('sample', 'truth.mp4'),
    '--readout',
    '80%',
    '--json',
  );
  const report = JSON.parse(stdout);
  expect(report).toMatchObject({ readoutRatio: 0.8, readoutSource: 'given', warnings: [] });
  expect(report.methods[0].rectified.psnr).toBeGreaterThan(report.unrectified.psnr);
});

test.each([
  [['--methods', 'mixtur'], 2, 'mixture'],
  [['--truth', 'missing.mp4'], 1, 'missing.mp4'],
])('refuses %j and writes nothing', async (flags, expected, message) => {
  const { status, stderr } = await compare('refused', ...flags);
  expect([status, stderr, existsSync(at('refused'))]).toEqual([expected, expect.stringContaining(message), false]);
});
