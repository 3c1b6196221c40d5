import { homographyWarp, invalidOption, type HomographyMotion, type Matches, type MotionModel } from '@rollstitch/core';
import {
  addDltBlock,
  denormalise,
  DLT_ENTRIES,
  normaliseMatches,
  nullVector,
  POSITIVE_DEPTH,
} from '@rollstitch/core/internal';
import { NormalEquations } from '@rollstitch/math';
import { robustModel, type RobustOptions } from './robust-fit.ts';

/** Options of {@link gsDisc}. */
export interface GsDiscOptions extends RobustOptions {
  /** 5 solves each sample in the least-squares sense: the paper's GS-5point. Default 4. */
  readonly sampleSize?: 4 | 5;
}

/**
 * The global shutter's discrete homography: the normalised DLT in RANSAC, refined on the reprojection error.
 *
 * @example
 * pairs.pipe(estimateMotion(gsDisc()));
 */
export function gsDisc({ sampleSize = 4, ...options }: GsDiscOptions = {}): MotionModel<HomographyMotion> {
  if (sampleSize !== 4 && sampleSize !== 5) throw invalidOption('sampleSize', '4 or 5', sampleSize);
  return robustModel<Float64Array, HomographyMotion>(options, (pair) => {
    const normalised = normaliseMatches(pair.matches);
    const { matches } = normalised;
    const squaredUnitPx = normalised.to[0] ** -2;
    return {
      sampleSize,
      propose: (sample) => solveDlt(matches, sample),
      measure: (h, indices, squaredErrors) => {
        const c = matches.coordinates;
        for (let i = 0; i < indices.length; i++) {
          const at = 4 * indices[i];
          const depth = h[6] * c[at] + h[7] * c[at + 1] + h[8];
          const errorX = (h[0] * c[at] + h[1] * c[at + 1] + h[2]) / depth - c[at + 2];
          const errorY = (h[3] * c[at] + h[4] * c[at + 1] + h[5]) / depth - c[at + 3];
          squaredErrors[i] = depth > 0 ? squaredUnitPx * (errorX * errorX + errorY * errorY) : Infinity;
        }
      },
      refine: (h, inliers) => reduceReprojectionError(h, matches, inliers),
      toMotion: (h) => {
        const homography = denormalise(h, normalised);
        return { homography, warp: homographyWarp(homography) };
      },
    };
  });
}

function solveDlt(matches: Matches, sample: Int32Array): Float64Array[] {
  if (!keepsOrientation(matches, sample)) return [];
  const sum = new Float64Array(DLT_ENTRIES);
  for (const index of sample) addDltBlock(sum, matches, index);
  const h = nullVector(sum, POSITIVE_DEPTH);
  if (!h) return [];
  const { x1, y1 } = matches.at(sample[0]);
  return [h[6] * x1 + h[7] * y1 + h[8] > 0 ? h : h.map((entry) => -entry)];
}

/** Whether each triangle of a sample's first four points has an area, and turns the same way in both pictures. */
function keepsOrientation({ coordinates: c }: Matches, sample: Int32Array): boolean {
  const area = (p: number, q: number, r: number): number =>
    (c[q] - c[p]) * (c[r + 1] - c[p + 1]) - (c[q + 1] - c[p + 1]) * (c[r] - c[p]);
  for (let i = 0; i < 4; i++) {
    const [p, q, r] = [4 * sample[i], 4 * sample[(i + 1) % 4], 4 * sample[(i + 2) % 4]];
    if (!(area(p, q, r) * area(p + 2, q + 2, r + 2) > 1e-12)) return false;
  }
  return true;
}

const X_UNKNOWNS = [0, 1, 2, 6, 7, 8];
const Y_UNKNOWNS = [3, 4, 5, 6, 7, 8];

/** One Gauss-Newton step. */
function reduceReprojectionError(h: Float64Array, matches: Matches, inliers: Int32Array): Float64Array | undefined {
  const equations = new NormalEquations(9);
  for (const index of inliers) {
    const { x1, y1, x2, y2 } = matches.at(index);
    const w = 1 / (h[6] * x1 + h[7] * y1 + h[8]);
    const [x, y] = [w * x1, w * y1];
    const u = h[0] * x + h[1] * y + h[2] * w;
    const v = h[3] * x + h[4] * y + h[5] * w;
    equations.addEquation(X_UNKNOWNS, [x, y, w, -u * x, -u * y, -u * w], x2 - u);
    equations.addEquation(Y_UNKNOWNS, [x, y, w, -v * x, -v * y, -v * w], y2 - v);
  }
  // The scale of h is free: step at right angles to it.
  equations.addEquation([...h.keys()], h, 0, inliers.length);
  return equations.solve()?.map((step, i) => h[i] + step);
}
