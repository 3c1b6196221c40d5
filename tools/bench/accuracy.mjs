// From the simulator's pixels to the warps, held against its exact geometry.
import { distance, mean, median } from '@rollstitch/core';
import { trackCorners } from '@rollstitch/features';
import { autoArrange, findMethod } from '@rollstitch/pipeline';
import { simulateClip } from '@rollstitch/simulator';
import { from, lastValueFrom, toArray } from 'rxjs';
import { printTable } from './table.mjs';

const CAMERA = { width: 1280, height: 720, readoutRatio: 0.8 };
const PROBES = Array.from({ length: 16 * 9 }, (_, i) => ({ x: 40 + 80 * (i % 16), y: 40 + 80 * Math.floor(i / 16) }));

const CLIPS = {
  shake: { motion: 'shake', shake: 3 },
  'walk, with parallax': { motion: 'walk', shake: 3 },
  'shake, with a passing tram': { motion: 'shake', shake: 3, movingObject: true },
};
const SWEEPS = {
  '120° sweep': { motion: 'sweep', frameCount: 45 },
  '120° sweep, barrel lens': { motion: 'sweep', frameCount: 45, barrel: 0.1 },
  'full circle': { motion: 'circle', frameCount: 110 },
};

/** How far rectified frames and panoramas lie from the truth. Only the paper's method is told the readout. */
export async function benchAccuracy() {
  const clips = [];
  for (const [name, scene] of Object.entries(CLIPS)) clips.push([name, ...(await scoreClip(scene))]);
  printTable(['rectify, mean error', 'as taken', 'rs-apap', 'auto', 'readout found'], clips);
  const sweeps = [];
  for (const [name, scene] of Object.entries(SWEEPS)) sweeps.push([name, ...(await scoreSweep(scene))]);
  printTable(['stitch, median error', 'not rectified', 'auto', 'readout found'], sweeps);
}

async function scoreClip(scene) {
  const clip = simulateClip({ ...CAMERA, ...scene });
  const pairs = await collect(clip.frames, trackCorners());
  const paper = await collect(pairs, findMethod('rs-apap').correct(CAMERA));
  const auto = await collect(pairs, findMethod('auto').correct({}));
  const errorOf = (index, forward) => mean(PROBES.map((p) => distance(forward(p), clip.rectified(index, p))));
  const meanError = async (corrections) => {
    const errors = [];
    for (const correction of corrections) {
      const { warp } = (await correction.refine?.()) ?? correction;
      errors.push(errorOf(correction.frame.index, warp.forward));
    }
    return mean(errors);
  };
  const asTaken = mean(clip.frames.map(({ index }) => errorOf(index, (point) => point)));
  return [...[asTaken, await meanError(paper), await meanError(auto)].map(pixels), auto[0].readout.ratio.toFixed(3)];
}

async function scoreSweep(scene) {
  const clip = simulateClip({ ...CAMERA, shake: 2, exposureDrift: 0.3, ...scene });
  const pairs = await collect(clip.frames, trackCorners());
  const [plain] = await collect(pairs, autoArrange({ projection: 'spherical', rectify: false }));
  const [auto] = await collect(pairs, autoArrange({ projection: 'spherical' }));
  return [pixels(shapeError(plain, clip)), pixels(shapeError(auto, clip)), auto.readout.ratio.toFixed(3)];
}

/** How far the distances between points in neighbouring frames of a panorama are from the true ones. */
function shapeError({ placements, projection: { radiusPx, horizonY } }, clip) {
  const points = placements.flatMap(({ frame, warp }) =>
    PROBES.map((pixel) => {
      const { x, y } = warp.forward(pixel);
      const [across, down] = [x / radiusPx, (y - horizonY) / radiusPx];
      const found = [Math.sin(across) * Math.cos(down), Math.sin(down), Math.cos(across) * Math.cos(down)];
      return { found, truth: clip.ray(frame.index, pixel) };
    }),
  );
  const chord = (a, b) => Math.hypot(...a.map((value, i) => value - b[i]));
  const partners = points.slice(1.5 * PROBES.length);
  const errors = partners.map((a, i) => Math.abs(chord(a.found, points[i].found) - chord(a.truth, points[i].truth)));
  return median(errors) * clip.focalPx;
}

function collect(values, stage) {
  return lastValueFrom(from(values).pipe(stage, toArray()));
}

function pixels(value) {
  return `${value.toFixed(2)} px`;
}
