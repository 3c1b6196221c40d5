import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { createRgba, mean, toRgba } from '@rollstitch/core';
import { encodeImage } from '@rollstitch/io';
import { simulateClip } from '@rollstitch/simulator';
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

test('a folder laid out as Carla-RS is scored as that benchmark', async () => {
  const clip = simulateClip({
    motion: 'sweep',
    turnDegrees: 9,
    shake: 0,
    frameCount: 3,
    readoutRatio: 1,
    width: 256,
    height: 144,
  });
  // The mask takes the left half, as 0 and 1.
  const mask = createRgba(clip.frames[0]);
  mask.data.forEach((_, i) => (mask.data[i] = i % 4 === 3 ? 255 : Number(i % 1024 < 512)));
  mkdirSync(at('carla', 'seq_0'), { recursive: true });
  const pictures = [];
  for (const i of [0, 1, 2]) {
    pictures.push({ rs: toRgba(await clip.frames[i].load()), gs_m: toRgba(await clip.truth[i].load()), mask });
    for (const [kind, picture] of Object.entries(pictures[i])) {
      writeFileSync(at('carla', 'seq_0', `000${i}_${kind}.png`), await encodeImage(picture, 'png'));
    }
  }
  const { stdout } = await rollstitch('compare', at('carla'), '-o', at('scored'), '-m', 'rs', '--json');
  const { methods, unrectified, ...report } = JSON.parse(stdout);
  expect(report).toMatchObject({ name: 'Carla-RS', readoutRatio: 1, sequenceCount: 1 });
  expect(methods[0].psnr).toBeGreaterThan(unrectified.psnr + 5);
  const leftPsnr = ({ rs, gs_m }) => {
    const squares = [...rs.data].map((level, i) => (level - gs_m.data[i]) ** 2);
    return 10 * Math.log10(255 ** 2 / mean(squares.filter((_, i) => i % 4 < 3 && i % 1024 < 512)));
  };
  expect(unrectified.maskedPsnr).toBeCloseTo(mean(pictures.slice(1).map(leftPsnr)), 6);
  expect(readdirSync(at('scored'))).toEqual(['frames.csv', 'report.html', 'results.json', 'summary.csv']);
  const refused = await rollstitch('compare', at('carla'), '-o', at('none'), '-m', 'apap');
  expect([refused.status, refused.stderr]).toEqual([2, expect.stringContaining('apap cannot rectify')]);
});

test.each([
  [['--methods', 'mixtur'], 2, 'mixture'],
  [['--truth', 'missing.mp4'], 1, 'missing.mp4'],
])('refuses %j and writes nothing', async (flags, expected, message) => {
  const { status, stderr } = await compare('refused', ...flags);
  expect([status, stderr, existsSync(at('refused'))]).toEqual([expected, expect.stringContaining(message), false]);
});
