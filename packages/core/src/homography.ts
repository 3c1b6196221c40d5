import { invert, type Matrix3 } from '@rollstitch/math';
import { NOWHERE, type PointMap, type Warp } from './warp.ts';

/** The warp of a homography in pixels. Its sign matters: points that it gives a negative depth go nowhere. */
export function homographyWarp(homography: Matrix3): Warp {
  return { forward: projectiveMap(homography), inverse: projectiveMap(invert(homography)) };
}

function projectiveMap(m: Matrix3): PointMap {
  return ({ x, y }) => {
    const depth = m[6] * x + m[7] * y + m[8];
    return depth > 0 ? { x: (m[0] * x + m[1] * y + m[2]) / depth, y: (m[3] * x + m[4] * y + m[5]) / depth } : NOWHERE;
  };
}
