// Whole processes, run in turn so that a change in the machine's load meets all of them alike.
import { spawnSync } from 'node:child_process';
import { basename, join } from 'node:path';
import { median } from '@rollstitch/core';
import { readFrames } from '@rollstitch/io';
import { firstValueFrom } from 'rxjs';
import { ROLLSTITCH, ROOT, works } from '../shell.mjs';
import { printTable } from './table.mjs';

const FFMPEG = ['ffmpeg', '-nostdin', '-v', 'error', '-y'];
const X264 = ['-c:v', 'libx264', '-preset', 'veryfast', '-crf', '18', '-c:a', 'copy'];
const FRAMES_FOR_OPENCV = 15;

/** The system's `time`, and how to read the peak resident memory from its report. */
const METER = [
  { command: ['/usr/bin/time', '-f', '%M KiB at peak'], pattern: /(\d+) KiB at peak/, unitBytes: 1024 },
  { command: ['/usr/bin/time', '-l'], pattern: /(\d+)\s+maximum resident set size/, unitBytes: 1 },
].find(({ command }) => works([...command, process.execPath, '--version']));

/** The command lines of vid.stab's two passes, which write `peer.mp4`. Undefined if it is not installed. */
export function vidstabCommands(clip) {
  if (!spawnSync('ffmpeg', ['-filters'], { encoding: 'utf8' }).stdout?.includes('vidstabdetect')) return undefined;
  return [
    [...FFMPEG, '-i', clip, '-vf', 'vidstabdetect', '-f', 'null', '-'],
    [...FFMPEG, '-i', clip, '-vf', 'vidstabtransform', ...X264, 'peer.mp4'],
  ];
}

/** The command line of a plain transcode, if ffmpeg is installed. */
export function transcodeCommands(clip) {
  return works(['ffmpeg', '-version']) ? [[...FFMPEG, '-i', clip, ...X264, 'peer.mp4']] : undefined;
}

/** The command line of OpenCV's Stitcher, if it is installed, and the step between the frames that it gets. */
export async function stitcherCommands(clip, every) {
  const { footage } = await firstValueFrom(readFrames(clip));
  const step = String(every ?? Math.ceil(footage.frameCount / FRAMES_FOR_OPENCV));
  const python = ['python3', '/usr/bin/python3'].find((program) => works([program, '-c', 'import cv2']));
  return { step, commands: python && [[python, join(ROOT, 'tools/bench/stitcher.py'), clip, step, 'peer.jpg']] };
}

/** `rollstitch rectify` beside vid.stab, and beside a plain transcode as the floor. */
export function benchRectify(clip, cwd, { runs }) {
  race(`rectify ${basename(clip)}`, cwd, runs, {
    rollstitch: [[...ROLLSTITCH, 'rectify', clip, '-o', 'ours.mp4', '--force']],
    'ffmpeg vid.stab': vidstabCommands(clip),
    'ffmpeg transcode': transcodeCommands(clip),
  });
}

/** `rollstitch stitch` on every frame, beside OpenCV's Stitcher on a few. */
export async function benchStitch(clip, cwd, { runs, every }) {
  const { step, commands } = await stitcherCommands(clip, every);
  race(`stitch ${basename(clip)}`, cwd, runs, {
    rollstitch: [[...ROLLSTITCH, 'stitch', clip, '-o', 'ours.jpg', '--force']],
    [`OpenCV Stitcher, 1 frame in ${step}`]: commands,
  });
}

/** Each runner is a list of command lines, or nothing if it is not installed. The first runner is ours. */
function race(title, cwd, runs, runners) {
  const rounds = Array.from({ length: runs }, () =>
    Object.values(runners).map((commands) => (commands ? measure(commands, cwd) : { failure: 'not installed' })),
  );
  const rows = Object.keys(runners).map((name, i) => {
    const failure = rounds.find((round) => round[i].failure)?.[i].failure;
    if (failure) return [name, failure];
    const figure = (of, digits, unit) => {
      const value = median(rounds.map((round) => of(round[i], round[0])));
      return Number.isFinite(value) ? value.toFixed(digits) + unit : '';
    };
    return [
      name,
      figure((its) => its.seconds, 2, ' s'),
      figure((its) => its.megabytes, 0, ' MB'),
      figure((its, ours) => ours.seconds / its.seconds, 2, '×'),
      figure((its, ours) => ours.megabytes / its.megabytes, 2, '×'),
    ];
  });
  printTable([title, 'time', 'peak memory', 'our time / its', 'our memory / its'], rows);
}

/** The seconds and peak megabytes of command lines run in turn, or their `failure`. */
export function measure(commands, cwd) {
  const start = performance.now();
  let peakBytes = 0;
  for (const command of commands) {
    const [program, ...args] = [...(METER?.command ?? []), ...command];
    const { status, stderr } = spawnSync(program, args, { cwd, encoding: 'utf8' });
    if (status !== 0) return { failure: `failed with status ${status}` };
    peakBytes = Math.max(peakBytes, METER ? METER.pattern.exec(stderr)[1] * METER.unitBytes : NaN);
  }
  return { seconds: (performance.now() - start) / 1000, megabytes: peakBytes / 2 ** 20 };
}
