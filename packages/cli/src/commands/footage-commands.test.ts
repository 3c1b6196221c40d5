import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { mean, toRgba } from '@rollstitch/core';
import { readFrames, writeImages } from '@rollstitch/io';
import { from, lastValueFrom, toArray } from 'rxjs';
import { rollstitch, rollstitchWith, scratchFolder } from '../cli.fixture.ts';
import { writeClip } from '../footage.fixture.ts';

const path = scratchFolder();
const [shaky, sweep, images] = [path('shaky.mp4'), path('sweep.mp4'), path('images')];
let clip;

beforeAll(async () => {
  clip = await writeClip(shaky);
  await writeClip(sweep, { motion: 'sweep', turnDegrees: 50, shake: 1 });
  await lastValueFrom(from(clip.frames.slice(0, 3)).pipe(writeImages(images)));
});

const framesOf = (input) => lastValueFrom(readFrames(input).pipe(toArray()));

async function report(...args) {
  const { status, stdout, stderr } = await rollstitch(...args, '--json', '--quiet');
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  return JSON.parse(stdout);
}

async function differenceFromTruth(frames) {
  const differences = [];
  for (const [i, frame] of frames.entries()) {
    const [a, b] = [toRgba(await frame.load()).data, toRgba(await clip.truth[i].load()).data];
    differences.push(mean(a.map((value, j) => Math.abs(value - b[j]))));
  }
  return mean(differences);
}

describe('rectify', () => {
  test('finds the readout and brings the frames near their truth', async () => {
    const found = await report('rectify', shaky, '-o', path('out.mp4'));
    expect(found).toMatchObject({ frameCount: 16, readoutSource: 'estimated', warnings: [] });
    expect(found.readoutRatio).toBeCloseTo(0.8, 1);
    const before = await differenceFromTruth(await framesOf(shaky));
    expect(await differenceFromTruth(await framesOf(path('out.mp4')))).toBeLessThan(0.6 * before);
  });

  test('writes a folder, and away from a terminal prints one line', async () => {
    const { status, stdout, stderr } = await rollstitch('rectify', images, '-o', path('out'), '--readout', '80%');
    expect({ status, stdout }).toEqual({ status: 0, stdout: '' });
    expect(stderr).toBe(`Wrote ${path('out')}: 3 frames rectified, readout 0.80 (given).\n`);
    expect(readdirSync(path('out'))).toEqual(readdirSync(images));
  });

  test('on a terminal draws progress, and clears it for the summary', async () => {
    const args = ['rectify', '--stabilize', shaky, '-o', path('steady.mp4'), '--to', '0.19', '--readout', 0.8];
    const drawn = (await rollstitchWith({ isTTY: true }, ...args)).stderr.split('\r\u001b[K');
    expect(drawn[1]).toMatch(/^[█░]+ \w+ \d+%$/);
    expect(drawn.at(-1)).toMatch(/^Wrote .*: 6 frames rectified and stabilised/);
  });

  test('leaves nothing behind when it is stopped while writing', async () => {
    mkdirSync(path('stopped'));
    const controller = new AbortController();
    const onPrint = () => readdirSync(path('stopped')).length > 0 && controller.abort('SIGINT');
    const args = ['rectify', shaky, '-o', path('stopped', 'out.mp4')];
    const { stderr } = await rollstitchWith({ isTTY: true, signal: controller.signal, onPrint }, ...args);
    expect(stderr).toMatch(/Interrupted\.\n$/);
    expect(readdirSync(path('stopped'))).toEqual([]);
  });
});

describe('stitch', () => {
  test('writes the panorama that it reports, from the frames chosen', async () => {
    const found = await report('stitch', sweep, '-o', path('pano.png'), '--pin', 5, '--exclude', '7-10');
    const [{ width, height }] = await framesOf(path('pano.png'));
    expect(found).toMatchObject({ width, height, frameCount: 16, framesUsed: found.usedFrames.length });
    expect(width).toBeGreaterThan(450);
    expect(found.focalPx / clip.focalPx).toBeCloseTo(1, 1);
    expect(found.usedFrames.filter((index) => index === 5 || (index >= 7 && index <= 10))).toEqual([5]);
  });

  test('reports a readout of 0 for a method that has none', async () => {
    const found = await report('stitch', images, '-o', path('gs.jpg'), '--method', 'GS-Disc');
    expect(found).toMatchObject({ method: 'gs-disc', readoutRatio: 0, readoutSource: 'assumed' });
  });

  test('writes into a folder, with the crop asked for', async () => {
    const found = await report('stitch', images, '-o', `${path('all')}/`, '-m', 'gs-disc', '--crop', '64x48+20+20');
    expect(found.panoramas).toMatchObject([{ output: path('all/panorama-1.jpg'), width: 64, height: 48 }]);
    expect(await framesOf(path('all/panorama-1.jpg'))).toMatchObject([{ width: 64, height: 48 }]);
  });
});

describe('analyze', () => {
  test('prints the readout, the distortion and the weak frames', async () => {
    const { stdout } = await rollstitch('analyze', shaky);
    expect(stdout).toMatch(/^Readout +0\.[78]\d+ ± .* \(2\d\.\d ms\), top to bottom, estimated$/m);
    expect(stdout).toMatch(/^Distortion +\d\.\d+ px on average/m);
    expect(stdout).toMatch(/^Weak frames +none$/m);
  });

  test.each([
    ['20', 0.6],
    ['33,4', 1],
  ])('takes a readout of %s ms as a share of the frame period', async (ms, ratio) => {
    const found = await report('analyze', shaky, '--readout', ms, 'ms', '--to', '0.1');
    expect(found.readoutSource).toBe('given');
    expect(found.readoutRatio).toBeCloseTo(ratio, 3);
  });
});

test.each([
  ['rectify', shaky, 'mp4', '--readout 40ms', /40 ms is longer than the 33\.3 ms between the frames of .*shaky\.mp4/],
  ['rectify', images, 'mp4', '--readout 16ms', /Images have no frame rate/],
  ['rectify', shaky, 'mp4', '--method gs-disc', /gs-disc cannot rectify.* auto, rs-apap, rs,/],
  ['rectify', shaky, 'mp4', '--method rs --stabilize', /rs cannot stabilise.*--stabilize.* auto/],
  ['stitch', sweep, 'jpg', '--pin 16', /frames from 0 to 15 for --pin, but got 16/],
  ['stitch', sweep, 'jpg', '--pin 3-5 --exclude 4-', /Both --pin and --exclude name 4-5/],
  ['stitch', sweep, 'jpg', '--exclude 0-', /--exclude names every frame/],
  ['stitch', sweep, 'gif', '--quiet', /\.jpg, .*refused\.gif/],
])('refuses what cannot be meant: %s, case %#', async (command, input, extension, flags, message) => {
  const output = path(`refused.${extension}`);
  const result = await rollstitch(command, input, '-o', output, ...flags.split(' '));
  expect(result).toEqual({ status: 2, stdout: '', stderr: expect.stringMatching(message) });
  expect(existsSync(output)).toBe(false);
});

test('the output is checked before any work, and an input is never replaced', async () => {
  writeFileSync(path('earlier.jpg'), 'earlier');
  expect(await rollstitchWith({ isTTY: true }, 'stitch', sweep, '-o', path('earlier.jpg'))).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^rollstitch: .*earlier\.jpg.*--force\.\n$/),
  });
  expect(readFileSync(path('earlier.jpg'), 'utf8')).toBe('earlier');

  const before = readFileSync(shaky);
  expect(await rollstitch('rectify', shaky, '-o', shaky, '--force')).toMatchObject({ status: 1 });
  expect(readFileSync(shaky).equals(before)).toBe(true);
});
