// One table of ratios over several kinds of footage, since no one clip speaks for the others.
import { availableParallelism } from 'node:os';
import { basename, join } from 'node:path';
import { median } from '@rollstitch/core';
import { ROLLSTITCH, run, works } from '../shell.mjs';
import { measure, stitcherCommands, transcodeCommands, vidstabCommands } from './peers.mjs';
import { printTable } from './table.mjs';

/** What the simulator films when no clip is given. */
const KINDS = {
  bright: '--motion sweep --size 1920x1080 --frames 120',
  noisy: '--motion sweep --size 1920x1080 --frames 120 --noise 8',
  small: '--motion walk --size 640x360 --frames 240',
  '4K': '--motion sweep --size 3840x2160 --frames 48 --turn 60',
};

/** Our time over each peer's for every clip, and how much faster two cores are than one. */
export async function benchClips(paths, cwd, { runs, every }) {
  const clips = paths.length > 0 ? paths.map((path) => [basename(path), path]) : Object.keys(KINDS).map(film);
  const rows = [];
  for (const [name, clip] of clips) {
    const rectify = [...ROLLSTITCH, 'rectify', clip, '-o', 'ours.mp4', '--force'];
    const runners = {
      rectify: [rectify],
      stabilize: [[...rectify, '--stabilize']],
      stitch: [[...ROLLSTITCH, 'stitch', clip, '-o', 'ours.jpg', '--force']],
      vidstab: vidstabCommands(clip),
      transcode: transcodeCommands(clip),
      stitcher: (await stitcherCommands(clip, every)).commands,
      oneCore: onCores(1, rectify),
      twoCores: availableParallelism() > 2 && onCores(2, rectify),
    };
    const rounds = Array.from({ length: runs }, () => {
      const timed = Object.entries(runners).map(([key, commands]) => [key, commands && measure(commands, cwd).seconds]);
      return Object.fromEntries(timed);
    });
    const ratio = (a, b) => {
      const value = median(rounds.map((round) => round[a] / round[b]));
      return value > 0 && Number.isFinite(value) ? `${value.toFixed(2)}×` : '–';
    };
    rows.push([
      name,
      `${median(rounds.map((round) => round.rectify)).toFixed(1)} s`,
      ratio('rectify', 'vidstab'),
      ratio('stabilize', 'vidstab'),
      ratio('rectify', 'transcode'),
      ratio('stitch', 'stitcher'),
      availableParallelism() > 1 ? ratio('oneCore', runners.twoCores ? 'twoCores' : 'rectify') : '–',
    ]);
  }
  const ratios = ['rectify / vid.stab', 'stabilise / vid.stab', 'rectify / transcode', 'stitch / OpenCV'];
  printTable(['clip', 'rectify', ...ratios, 'one core / two'], rows);

  function film(kind) {
    run([...ROLLSTITCH, 'simulate', '-o', join(cwd, kind), ...KINDS[kind].split(' ')]);
    return [kind, join(cwd, kind, 'clip.mp4')];
  }
}

/** `taskset` also holds the threads that Node starts for itself, which `--threads` cannot. */
function onCores(count, command) {
  const pinned = ['taskset', '--cpu-list', `0-${count - 1}`];
  return [works([...pinned, 'true']) ? [...pinned, ...command] : [...command, '--threads', String(count)]];
}
