// Times the command beside the native tools that are installed, then its stages and two solvers on their own.
// On request it measures steadiness or accuracy instead.
import { availableParallelism, cpus } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { RollstitchError } from '@rollstitch/core';
import { ROLLSTITCH, run, scratchFolder } from '../shell.mjs';
import { benchAccuracy } from './accuracy.mjs';
import { benchClips } from './clips.mjs';
import { benchRectify, benchStitch } from './peers.mjs';
import { benchSolvers } from './solvers.mjs';
import { benchRectifyStages, benchStitchStages } from './stages.mjs';
import { benchSteadiness } from './steadiness.mjs';

const PARTS = ['rectify', 'stitch', 'solvers', 'clips', 'stabilize', 'accuracy'];
const USAGE = `Usage: npm run bench -- [CLIP] [--only ${PARTS.join('|')}] [--runs 3] [--every N]

  CLIP       the video to work on (default: the simulator's footage); several with --only clips
  --only     one part alone (default: the first three, which measure time and memory)
  --runs     how many times each command runs; the median is shown
  --every    OpenCV's Stitcher gets every Nth frame (default: so that it gets about 15)`;

const { values, positionals } = readArguments();
const { runs, every, only } = values;
// npm runs scripts from the root, and keeps the folder in which it was called in INIT_CWD.
const paths = positionals.map((path) => resolve(process.env.INIT_CWD ?? '.', path));
const scratch = scratchFolder();
const wanted = (part) => only === undefined || only === part;

process.on('uncaughtException', (error) => {
  console.error(error instanceof RollstitchError ? error.message : error);
  process.exit(1);
});

console.log(`${availableParallelism()} cores of ${cpus()[0]?.model.trim()}, Node ${process.versions.node}`);
if (wanted('rectify')) {
  const clip = footage('walk');
  benchRectify(clip, scratch, { runs: Number(runs) });
  await benchRectifyStages(clip, scratch);
}
if (wanted('stitch')) {
  const clip = footage('sweep');
  await benchStitch(clip, scratch, { runs: Number(runs), every: every && Number(every) });
  await benchStitchStages(clip, scratch);
}
if (wanted('solvers')) benchSolvers();
if (only === 'clips') await benchClips(paths, scratch, { runs: Number(runs), every: every && Number(every) });
if (only === 'stabilize') await benchSteadiness(footage('walk'), scratch);
if (only === 'accuracy') await benchAccuracy();

function readArguments() {
  const options = { only: { type: 'string' }, runs: { type: 'string', default: '3' }, every: { type: 'string' } };
  try {
    const parsed = parseArgs({ options, allowPositionals: true });
    const { only = 'rectify', runs, every = '1' } = parsed.values;
    const counts = [runs, every].every((text) => /^[1-9]\d*$/.test(text));
    if (counts && PARTS.includes(only) && (parsed.positionals.length <= 1 || only === 'clips')) return parsed;
  } catch {
    // An unknown option gets the usage too.
  }
  console.error(USAGE);
  process.exit(2);
}

function footage(motion) {
  if (paths.length > 0) return paths[0];
  const folder = join(scratch, motion);
  run([...ROLLSTITCH, 'simulate', '-o', folder, '--motion', motion, '--size', '1280x720', '--frames', '90'], {
    stdio: ['ignore', 'ignore', process.stderr.isTTY ? 'inherit' : 'pipe'],
  });
  return join(folder, 'clip.mp4');
}
