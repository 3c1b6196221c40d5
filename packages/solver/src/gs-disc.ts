import { homographyWarp, invalidOption, type HomographyMotion, type MotionModel } from '@rollstitch/core';
import { Dlt, minimise, NormalEquations, type LeastSquaresProblem } from '@rollstitch/math';
import { robustModel, type RobustOptions } from './robust-fit.ts';

/** Options of {@link gsDisc}. */
export interface GsDiscOptions extends RobustOptions {
  /** 5 solves each sample in the least-squares sense: the paper's GS-5point. Default 4. */
  readonly sampleSize?: 4 | 5;
}

/**
 * The global shutter's discrete homography (Eq. 1): the normalised DLT in RANSAC, refined on the reprojection error.
 *
 * @example
 * pairs.pipe(estimateMotion(gsDisc()));
 */
export function gsDisc({ sampleSize = 4, ...options }: GsDiscOptions = {}): MotionModel<HomographyMotion> {
  if (sampleSize !== 4 && sampleSize !== 5) throw invalidOption('sampleSize', '4 or 5', sampleSize);
  return robustModel<Float64Array, HomographyMotion>(options, ({ matches }) => {
    const dlt = new Dlt(matches);
    const c = dlt.coordinates;
    const squaredUnitPx = dlt.to[0] ** -2;
    return {
      sampleSize,
      propose: (sample) => solveFourPoint(dlt, sample),
      measure: (h, indices, squaredErrors) => {
        for (let i = 0; i < indices.length; i++) {
          const at = 4 * indices[i];
          const depth = h[6] * c[at] + h[7] * c[at + 1] + h[8];
          const errorX = (h[0] * c[at] + h[1] * c[at + 1] + h[2]) / depth - c[at + 2];
          const errorY = (h[3] * c[at] + h[4] * c[at + 1] + h[5]) / depth - c[at + 3];
          squaredErrors[i] = depth > 0 ? squaredUnitPx * (errorX * errorX + errorY * errorY) : Infinity;
        }
      },
      // RANSAC refines again for as long as that pays, so one step is enough.
      refine: (h, inliers) => minimise(reprojectionProblem(dlt, inliers), h, 1),
      toMotion: (h) => {
        const homography = dlt.denormalise(h);
        return { homography, warp: homographyWarp(homography) };
      },
    };
  });
}

/** The normalised homography of a sample, signed to give it a positive depth. None if the sample is degenerate. */
export function solveFourPoint(dlt: Dlt, sample: Int32Array): Float64Array[] {
  const h = keepsOrientation(dlt, sample) ? dlt.solve(sample) : undefined;
  if (!h) return [];
  const depth = h[6] * dlt.coordinates[4 * sample[0]] + h[7] * dlt.coordinates[4 * sample[0] + 1] + h[8];
  return [depth > 0 ? h : h.map((entry) => -entry)];
}

/** Whether each triangle of a sample's first four points has an area, and turns the same way in both pictures. */
function keepsOrientation({ coordinates: c }: Dlt, sample: Int32Array): boolean {
  const area = (p: number, q: number, r: number): number =>
    (c[q] - c[p]) * (c[r + 1] - c[p + 1]) - (c[q + 1] - c[p + 1]) * (c[r] - c[p]);
  for (let i = 0; i < 4; i++) {
    const [p, q, r] = [4 * sample[i], 4 * sample[(i + 1) % 4], 4 * sample[(i + 2) % 4]];
    if (!(area(p, q, r) * area(p + 2, q + 2, r + 2) > 1e-12)) return false;
  }
  return true;
}

/** The squared distances by which a normalised homography misses some matches. */
export function reprojectionProblem({ coordinates: c }: Dlt, inliers: Int32Array): LeastSquaresProblem<Float64Array> {
  const row = new Float64Array(9);
  return {
    system: new NormalEquations(9),
    linearise: (h, system) => {
      for (const index of inliers) {
        const w = 1 / (h[6] * c[4 * index] + h[7] * c[4 * index + 1] + h[8]);
        const x = w * c[4 * index];
        const y = w * c[4 * index + 1];
        for (let axis = 0, at = 0; axis < 2; axis++, at += 3) {
          const predicted = h[at] * x + h[at + 1] * y + h[at + 2] * w;
          row[3 - at] = row[4 - at] = row[5 - at] = 0;
          row[6] = -predicted * (row[at] = x);
          row[7] = -predicted * (row[at + 1] = y);
          row[8] = -predicted * (row[at + 2] = w);
          system.addRow(row, c[4 * index + 2 + axis] - predicted);
        }
      }
      // The scale of h is free: step at right angles to it.
      system.addRow(h, 0, inliers.length);
    },
    move: (h, step) => h.map((entry, i) => entry + step[i]),
  };
}
