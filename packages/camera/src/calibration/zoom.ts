import type { CameraPath } from '@rollstitch/core';
import type { CameraModel, Stretch } from '../fit/fit-path.ts';
import { thinLink } from '../fit/link.ts';
import { measureLinks } from '../fit/track-errors.ts';
import { SCALE } from '../flow.ts';
import { calmPoseAt } from '../path.ts';

/** The logarithm of the least magnification that counts as a zoom. Less is drift, or the breathing of a focus. */
const LEAST_ZOOM = 0.06;
/** Advancing magnifies near things more than far ones. A zoom leaves less than this share of its flow as such parallax. */
const MOST_PARALLAX = 0.01;
/** Where noise is a larger share of that flow, parallax could hide in it. */
const MOST_NOISE = 0.4;
const TRACKS = 60;

/** The links of a shot with their zoom, if the path's scale is a zoom and not the camera advancing. */
export function findZoom(links: Stretch, path: CameraPath, { optics, readout }: CameraModel): Stretch | undefined {
  const scales = scalesOf(path, links);
  const widest = Math.min(...scales);
  if (!(Math.max(...scales) - widest > LEAST_ZOOM)) return undefined;

  // Noise is alike in all directions, and the parallax of advancing is radial.
  let [along, aside, flow] = [0, 0, 0];
  const thinned = links.map((link) => thinLink(link, TRACKS));
  measureLinks(thinned, path, optics, readout).forEach(({ errors }, i) => {
    const { tracks } = links[i];
    const rate = Math.abs(scales[i + 1] - scales[i]);
    for (let at = 0; at < errors.length; at += 4) {
      const [x, y] = [tracks[at], tracks[at + 1]];
      const [radial, across] = [x * errors[at] + y * errors[at + 1], x * errors[at + 1] - y * errors[at]];
      const own = rate * (x * x + y * y);
      along += rate * Math.min(Math.abs(radial), own);
      aside += rate * Math.min(Math.abs(across), own);
      flow += rate * own;
    }
  });
  if (!(along - aside < MOST_PARALLAX * flow && aside < MOST_NOISE * flow)) return undefined;
  return links.map((link, i) => ({ ...link, zoom: Math.exp((scales[i] + scales[i + 1]) / 2 - widest) }));
}

/** A path that was fitted under a zoom, with its scale counted from the widest of its links. */
export function asZooming(path: CameraPath, links: Stretch): CameraPath {
  if (!path.travel) return path;
  const widest = Math.min(...scalesOf(path, links));
  const size = path.travel.controls.length / path.travel.count;
  const controls = path.travel.controls.map((value, i) => (i % size === 0 ? value - widest : value));
  return { ...path, travel: { ...path.travel, controls }, zooms: true };
}

function scalesOf(path: CameraPath, links: Stretch): number[] {
  return [0, ...links.map(({ endTime }) => endTime)].map((time) => calmPoseAt(path, time)[SCALE]);
}
