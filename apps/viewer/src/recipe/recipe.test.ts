import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { amend, defaultJob, keyOf, type Clip } from '../job.ts';
import { outputName } from './names.ts';
import { commandOf, programOf } from './recipe.ts';

const video = (name: string): Clip => ({
  ...{ id: 1, files: [], name, kind: 'video', width: 640, height: 360, framePeriod: 1 / 30 },
  frames: Array.from({ length: 30 }, (_, i) => ({ name, time: i / 30 })),
});
const panorama = (job) => ({ ...job, product: 'panorama', canvas: { width: 1000, height: 200 } });
const fileNames = fc.string({ unit: fc.constantFrom(...`a é-'"$\`\\\n*;&<>(){}#~!\u2028`), minLength: 1 });

test('spells every setting, and leaves out frames that are trimmed away', () => {
  const settings = { first: 1, last: 28, pin: [9, 0, 4], exclude: [29], crop: false, readoutRatio: 0 };
  const job = amend(defaultJob(video('a.mp4')), { ...settings, projection: 'spherical' });
  expect(commandOf(panorama(job), 'posix')).toBe(
    'rollstitch stitch a.mp4 -o a-panorama.png --from 0.0333 --to 0.9667 --readout 0 --projection spherical --pin 4,9 --no-crop',
  );
  expect(commandOf({ ...amend(job, { method: 'rs', stabilize: 'lock' }), product: 'video' }, 'posix')).toBe(
    'rollstitch rectify a.mp4 -o a-rectified.mp4 --from 0.0333 --to 0.9667 --readout 0 --method rs',
  );
});

test('spells the finishing touches, with the crop in pixels of the canvas', () => {
  const crop = { x: 0.1, y: 0.25, width: 0.9, height: 0.5 };
  const touches = {
    level: -1.5,
    centre: { yaw: -20, pitch: 0 },
    crop,
    removeMovers: true,
    format: 'webp',
    maxSide: 500,
  };
  const order = panorama(amend(defaultJob(video('a.mp4')), touches));
  expect(commandOf(order, 'posix')).toBe(
    'rollstitch stitch a.mp4 -o a-panorama.webp --level -1.5 --centre -20,0 --crop 900x100+100+50 --remove-movers --max-side 500',
  );
  expect(programOf(order)).toContain(
    'centre: { yaw: -20, pitch: 0 }, crop: { x: 100, y: 50, width: 900, height: 100 }',
  );
});

test('trims images by position, the last included', () => {
  const job = amend(defaultJob({ ...video('x'), kind: 'images', argument: 'my photos' }), { last: 5 });
  expect(programOf(panorama(job))).toContain("readFrames('my photos', { to: 5 })");
});

test('a shell and JavaScript both read any file name back as it was', () => {
  fc.assert(
    fc.property(fileNames, (name) => {
      const job = defaultJob(video(name));
      const script = `rollstitch() { printf %s "$2"; }\n${commandOf(panorama(job), 'posix')}`;
      expect(execFileSync('sh', ['-c', script], { encoding: 'utf8' })).toBe(name.startsWith('-') ? `./${name}` : name);
      const [, literal] = /readFrames\((.*)\)\.pipe/s.exec(programOf(panorama(job)))!;
      expect(new Function(`return ${literal}`)()).toBe(name);
      expect(outputName(job.clip, 'png')).toMatch(/^(\p{L}[\p{L}-]*)?panorama\.png$/u);
    }),
    { numRuns: 40 },
  );
});

test('quotes for PowerShell, where curly quotes count and a comma makes a list', () => {
  const job = amend(defaultJob(video("it's Jo’s $x.mp4")), { pin: [1, 2] });
  expect(commandOf(panorama(job), 'powershell')).toMatch(/ 'it''s Jo’’s \$x\.mp4' .* --pin '1,2'$/);
});

test.each([
  [{ format: 'png', maxSide: 100, strength: 1 }, []],
  [{ stabilize: 'lock' }, ['correct']],
  [{ crop: false }, ['stitch']],
  [{ method: 'rs' }, ['correct', 'arrange', 'stitch']],
  [{ projection: 'plane' }, ['arrange', 'stitch']],
  [{ level: 2 }, ['arrange', 'stitch']],
  [{ pin: [3] }, ['arrange', 'stitch']],
  [{ readoutRatio: 0 }, ['analyze', 'correct', 'arrange', 'stitch']],
  [{ mask: [{ points: [], radius: 1, erases: false }] }, ['track', 'analyze', 'correct', 'arrange', 'stitch']],
  [{ first: 2 }, ['read', 'track', 'analyze', 'correct', 'arrange', 'stitch']],
] as const)('the change %j repeats the stages %j', (change, repeated) => {
  const job = defaultJob(video('a.mp4'));
  const stages = ['read', 'track', 'analyze', 'correct', 'arrange', 'stitch'] as const;
  expect(stages.filter((stage) => keyOf(job, stage) !== keyOf(amend(job, change), stage))).toEqual(repeated);
});
