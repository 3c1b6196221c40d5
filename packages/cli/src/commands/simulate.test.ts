import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { readFrames } from '@rollstitch/io';
import { MOTIONS } from '@rollstitch/simulator';
import { lastValueFrom, toArray } from 'rxjs';
import { rollstitch, scratchFolder } from '../cli.fixture.ts';

const at = scratchFolder();
const SMALL = ['--size', '96x54', '--frames', 3];

test('writes the clip, its truth and its facts, and replaces them only with --force', async () => {
  const args = [
    'simulate',
    '-o',
    at('new', 'sample'),
    ...SMALL,
    '--readout',
    '20ms',
    '--fov',
    '90',
    '--motion',
    'WALK',
  ];
  expect((await rollstitch(...args)).status).toBe(0);
  const facts = JSON.parse(readFileSync(at('new', 'sample', 'truth.json'), 'utf8'));
  expect(facts).toMatchObject({ motion: 'walk', readoutRatio: 0.6, focalPx: expect.closeTo(48) });
  for (const name of ['clip.mp4', 'truth.mp4']) {
    const frames = await lastValueFrom(readFrames(at('new', 'sample', name)).pipe(toArray()));
    expect(frames).toMatchObject(Array(3).fill({ width: 96, height: 54 }));
  }
  expect((await rollstitch(...args)).stderr).toContain('--force');
  expect((await rollstitch(...args, '--force')).status).toBe(0);
});

test('--images gives two folders with the same names', async () => {
  await rollstitch('simulate', '-o', at('images'), ...SMALL, '--images');
  expect(readdirSync(at('images', 'clip'))).toHaveLength(3);
  expect(readdirSync(at('images', 'truth'))).toEqual(readdirSync(at('images', 'clip')));
});

test('--help lists every motion', async () => {
  expect((await rollstitch('simulate', '--help')).stdout).toMatch(new RegExp(MOTIONS.join('.*'), 's'));
});

test.each([
  ['--size', '640'],
  ['--readout', '40ms'],
  ['--time-jitter', '0.7'],
  ['--shake', 'lots'],
])('refuses %s %s before it writes', async (flag, value) => {
  const { status, stderr } = await rollstitch('simulate', '-o', at('refused'), flag, value);
  expect([status, stderr, existsSync(at('refused'))]).toEqual([2, expect.stringContaining(flag), false]);
});
