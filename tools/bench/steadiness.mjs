// What stabilising leaves of a clip's shake, and what it costs of the picture.
import { basename, join } from 'node:path';
import { centreOf, distance, mean, median } from '@rollstitch/core';
import { akazeMatcher, trackCorners } from '@rollstitch/features';
import { readFrames } from '@rollstitch/io';
import { gsDisc } from '@rollstitch/solver';
import { lastValueFrom, map, pairwise, toArray } from 'rxjs';
import { ROLLSTITCH, run } from '../shell.mjs';
import { vidstabCommands } from './peers.mjs';
import { printTable } from './table.mjs';

const ZOOM_SAMPLES = 7;

/** `rollstitch rectify --stabilize` beside vid.stab, both at their defaults. */
export async function benchSteadiness(clip, cwd) {
  const rows = [['as taken', await jitterOf(clip)]];
  const runners = [
    ['rollstitch', 'ours.mp4', [[...ROLLSTITCH, 'rectify', clip, '-o', 'ours.mp4', '--stabilize', '--force']]],
    ['ffmpeg vid.stab', 'peer.mp4', vidstabCommands(clip)],
  ];
  for (const [name, output, commands] of runners) {
    commands?.forEach((command) => run(command, { cwd }));
    const path = join(cwd, output);
    rows.push(commands ? [name, await jitterOf(path), await zoomOf(clip, path)] : [name, 'not installed']);
  }
  printTable([`stabilise ${basename(clip)}`, 'jitter', 'zoom'], rows);
}

/** The median change of a track's step from one frame to the next, averaged over the frames. */
async function jitterOf(path) {
  const jolts = readFrames(path).pipe(
    trackCorners(),
    pairwise(),
    map(([before, after]) => {
      const origins = new Map(Array.from(before.matches, ({ x1, y1, x2, y2 }) => [`${x2},${y2}`, { x: x1, y: y1 }]));
      const changes = [...after.matches].flatMap(({ x1, y1, x2, y2 }) => {
        const origin = origins.get(`${x1},${y1}`);
        return origin ? Math.hypot(x2 - 2 * x1 + origin.x, y2 - 2 * y1 + origin.y) : [];
      });
      return median(changes);
    }),
  );
  return `${mean((await lastValueFrom(jolts.pipe(toArray()))).filter(Number.isFinite)).toFixed(2)} px`;
}

async function zoomOf(source, result) {
  const [frames, steadied] = await Promise.all(
    [source, result].map((p) => lastValueFrom(readFrames(p).pipe(toArray()))),
  );
  const match = akazeMatcher();
  const zooms = [];
  for (let sample = 0.5; sample < ZOOM_SAMPLES; sample++) {
    const index = Math.floor((sample / ZOOM_SAMPLES) * Math.min(frames.length, steadied.length));
    const [from, to] = [frames[index], steadied[index]];
    const fit = gsDisc()({ from, to, matches: await match(from, to) });
    const { x, y } = centreOf(from);
    if (fit.ok) zooms.push(distance(fit.motion.warp.forward({ x, y }), fit.motion.warp.forward({ x: x + 1, y })));
  }
  return `${median(zooms).toFixed(2)}×`;
}
