import { clamp, composeWarps, displacementWarp, distance, longerSide, sampleGrid } from '@rollstitch/core';
import type { Field, HomographyMotion, Point, Size } from '@rollstitch/core';
import { Dlt, invert, multiply, transform } from '@rollstitch/math';
import { movingFit, type MovingFitOptions } from './moving-fit.ts';
import { supportedField } from './support.ts';

/** Beyond the picture the warp returns to the global homography over this share of the longer side. */
const FADE_SHARE = 0.25;

/**
 * The as-projective-as-possible warp of Zaragoza et al. (2013), the paper's Eq. 2: at each mesh vertex, the DLT of the matches nearby.
 *
 * @example
 * pairs.pipe(estimateMotion(gsDisc()), fitField(apap()));
 */
export function apap(options: MovingFitOptions = {}): Field<HomographyMotion> {
  const fitVertices = movingFit(options);
  return supportedField(options, ({ from: size, matches }, { homography, warp }: HomographyMotion) => {
    const dlt = new Dlt(matches);
    const global = multiply(dlt.to, homography, invert(dlt.from));
    // The mesh holds what comes before the global homography, which stays small even where that nears its horizon.
    const backToFirst = invert(multiply(dlt.to, homography));
    const shifts = fitVertices({
      size,
      matches,
      unknowns: 9,
      addEquations: (system, index) => dlt.addEquations(system, index),
      solve: (system, vertex) => {
        const local = Array.from(system.nullVector(global) ?? global);
        const [x, y, depth] = transform(backToFirst, transform(local, transform(dlt.from, [vertex.x, vertex.y, 1])));
        return depth > 0 ? { x: x / depth - vertex.x, y: y / depth - vertex.y } : { x: 0, y: 0 };
      },
    });
    const local = displacementWarp((point) => fadeOutside(size, point, sampleGrid(shifts, point)));
    return { warp: composeWarps({ ...local, detailPx: shifts.spacing }, warp) };
  });
}

function fadeOutside(size: Size, point: Point, shift: Point): Point {
  const outside = distance(point, { x: clamp(point.x, 0, size.width), y: clamp(point.y, 0, size.height) });
  const share = Math.exp(-((outside / (FADE_SHARE * longerSide(size))) ** 2));
  return { x: share * shift.x, y: share * shift.y };
}
