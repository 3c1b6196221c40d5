import { readFileSync, writeFileSync } from 'node:fs';
import { rollstitch, scratchFolder } from '../cli.fixture.ts';
import { writeClip } from '../footage.fixture.ts';

const at = scratchFolder();
const [clip, motion, lens] = [at('clip.mp4'), at('motion.json'), at('lens.json')];
const reportOf = async (...args) => JSON.parse((await rollstitch(...args, '--json')).stdout);
let focalPx, saved;

beforeAll(async () => {
  ({ focalPx } = await writeClip(clip, { vibration: [{ hertz: 75, degrees: 0.25 }] }));
  const camera_matrix = [6 * focalPx, 0, 960, 0, 6 * focalPx, 540, 0, 0, 1];
  const profile = {
    calib_dimension: { w: 1920, h: 1080 },
    distortion_model: 'opencv_standard',
    frame_readout_time: 80 / 3,
  };
  writeFileSync(
    lens,
    JSON.stringify({ ...profile, fisheye_params: { camera_matrix, distortion_coeffs: [0, 0, 0, 0] } }),
  );
  saved = await reportOf('analyze', clip, '--lens', lens, '-o', motion);
});

test("analyze takes a profile's lens and readout, and finds the vibration", () => {
  expect(saved).toMatchObject({ output: motion, lensSource: 'given', readoutSource: 'given' });
  expect([saved.focalPx, saved.fieldOfViewDegrees, saved.readoutRatio]).toEqual(
    [focalPx, 65, 0.8].map((n) => expect.closeTo(n)),
  );
  expect(Math.abs(saved.vibration.hertz - 75)).toBeLessThan(3);
  expect(saved.vibration.px).toBeCloseTo((focalPx * 0.25 * Math.PI * Math.hypot(1, 0.7)) / 180 / Math.SQRT2, 0);
});

test('rectify takes the saved motion for a part of the clip', async () => {
  const report = await reportOf('rectify', clip, '--motion', motion, '--from', 0.2, '--to', 0.3, '-o', at('part/'));
  expect(report).toMatchObject({ frameCount: 3, weakFrames: [], readoutRatio: saved.readoutRatio });
});

test('a focal length that the footage does not show is not reported', async () => {
  await writeClip(at('still.mp4'), { shake: 0, frameCount: 3 });
  expect(await reportOf('analyze', at('still.mp4'))).not.toHaveProperty('focalPx');
  expect((await rollstitch('analyze', at('still.mp4'))).stdout).toMatch(/Lens +assumed/);
});

test.each([
  [['--motion', motion, '--readout', '0.5'], 2, '--readout cannot change'],
  [['--motion', motion, '--lens', lens], 2, '--lens cannot change'],
  [['--motion', motion, '--method', 'rs'], 2, 'cannot use --motion'],
  [['--lens', lens, '--method', 'rs'], 2, 'cannot use --lens'],
  [['--motion', lens], 1, 'lens.json: it is not a motion file'],
  [['--lens', motion], 1, 'motion.json: it has no camera_matrix'],
  [['--motion', at('none.json')], 1, 'none.json: there is no such file'],
  [['--threads', '0'], 2, 'for --threads'],
])('rectify refuses wrong use %#', async (flags, status, message) => {
  const outcome = await rollstitch('rectify', clip, '-o', at('refused.mp4'), ...flags);
  expect(outcome).toMatchObject({ status, stderr: expect.stringContaining(message) });
});

test('analyze replaces no file unasked, and never an input', async () => {
  const before = readFileSync(lens, 'utf8');
  expect((await rollstitch('analyze', clip, '-o', motion)).stderr).toContain('--force');
  expect((await rollstitch('analyze', clip, '-o', clip, '-f')).stderr).toContain('.json');
  expect((await rollstitch('analyze', clip, '--lens', lens, '-o', lens, '-f')).stderr).toContain('it is an input');
  expect(readFileSync(lens, 'utf8')).toBe(before);
});
