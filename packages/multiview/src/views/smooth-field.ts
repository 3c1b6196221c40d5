import { displacementWarp, fitDisplacement, type Matches, type PointMap, type Size } from '@rollstitch/core';

/** Fits a map of a frame onto itself that takes the first point of each match near to the second. */
export type LocalFit = (matches: Matches, size: Size) => PointMap;

const SPANS_ON_LONG_SIDE = 6;
/** The cost of a second difference of the control points, beside that of the matches in one span. */
const BENDING_WEIGHT = 0.03;
/** The same for a first difference and for a displacement: far from any match, the frame stays as it is. */
const STRETCHING_WEIGHT = 0.001;
const MOVING_WEIGHT = 0.0004;

/** A displacement that is a stiff bicubic spline surface. It shears and stretches far more readily than it bends. */
export const smoothField: LocalFit = (matches, size) => {
  const spacing = Math.max(size.width, size.height) / SPANS_ON_LONG_SIDE;
  const spans = Math.ceil((size.width - 1) / spacing) * Math.ceil((size.height - 1) / spacing);
  const matchesPerSpan = Math.max(4, matches.length / spans);
  const displacement = fitDisplacement(matches, size, {
    degree: 3,
    spans: SPANS_ON_LONG_SIDE,
    moving: MOVING_WEIGHT * matchesPerSpan,
    stretching: STRETCHING_WEIGHT * matchesPerSpan,
    bending: BENDING_WEIGHT * matchesPerSpan,
  });
  return displacementWarp(displacement).forward;
};
