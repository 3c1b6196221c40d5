import { distance, longerSide, type Matches, type Size, type Warp } from '@rollstitch/core';

/** Unrelated pictures reach this many inliers by chance: a sample, a few more, and a share of the rest. */
const [CHANCE_INLIERS, CHANCE_SHARE] = [10, 0.05];
/** Points closer to one line than this share of the longer side say nothing about the rest of the picture. */
const MIN_SPREAD_SHARE = 0.002;
/** Higher admits a closer second view, and with it more of the homographies that wrong matches agree on. */
const MAX_MAGNIFICATION = 16;

/** How many of so many matches must agree for it not to be chance. */
export function fewestInliers(count: number): number {
  return Math.ceil(CHANCE_INLIERS + CHANCE_SHARE * count);
}

/** Whether the points in the first picture lie along a line: the smaller eigenvalue of their covariance is tiny. */
export function areCollinear({ coordinates: c, length }: Matches, size: Size): boolean {
  let [x, y, xx, xy, yy] = [0, 0, 0, 0, 0];
  for (let i = 0; i < c.length; i += 4) {
    x += c[i] / length;
    y += c[i + 1] / length;
  }
  for (let i = 0; i < c.length; i += 4) {
    xx += (c[i] - x) ** 2;
    xy += (c[i] - x) * (c[i + 1] - y);
    yy += (c[i + 1] - y) ** 2;
  }
  const varianceAcross = (xx + yy - Math.hypot(xx - yy, 2 * xy)) / (2 * length);
  return varianceAcross < (MIN_SPREAD_SHARE * longerSide(size)) ** 2;
}

/** Whether the warp neither mirrors nor crushes the picture at most of a few inliers. */
export function isPlausible({ forward }: Warp, inliers: Matches): boolean {
  const probes = [0.1, 0.3, 0.5, 0.7, 0.9].map((share) => inliers.at(Math.floor(share * inliers.length)));
  const sound = probes.filter(({ x1: x, y1: y }) => {
    const [here, right, below] = [forward({ x, y }), forward({ x: x + 1, y }), forward({ x, y: y + 1 })];
    const area = (right.x - here.x) * (below.y - here.y) - (right.y - here.y) * (below.x - here.x);
    const stretch = Math.max(distance(right, here), distance(below, here));
    return stretch < MAX_MAGNIFICATION && area > stretch / MAX_MAGNIFICATION;
  });
  return sound.length > probes.length / 2;
}
