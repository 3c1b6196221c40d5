import { distance, longerSide, outlineOf } from '@rollstitch/core';
import type { Field, MatchedPictures, Motion, Point, Size } from '@rollstitch/core';
import { checkRange } from '@rollstitch/core/internal';

/** Options that every field takes. */
export interface SupportOptions {
  /**
   * The field is fitted to the matches that the pair's motion misses by at most this share of the longer side. It is
   * wider than RANSAC's threshold, which rejects the very parallax that a field is for. Default 0.02.
   */
  readonly tolerance?: number;
}

/** Fewer matches than this leave a homography barely determined, let alone a field. */
const MIN_SUPPORT = 8;

/** Makes a field of a function that is given only the matches within the tolerance. */
export function supportedField<In extends Motion, Out extends Motion>(
  { tolerance = 0.02 }: SupportOptions,
  fit: (support: MatchedPictures, motion: In) => Out | undefined,
): Field<In, Out> {
  checkRange('tolerance', tolerance, 0);
  return ({ from, to, matches }, motion) => {
    const tolerancePx = Math.min(tolerance * longerSide(to), Number.MAX_VALUE);
    const inliers = matches.filter(
      ({ x1, y1, x2, y2 }) => distance(motion.warp.forward({ x: x1, y: y1 }), { x: x2, y: y2 }) <= tolerancePx,
    );
    if (inliers.length < MIN_SUPPORT) return { ok: false, reason: `only ${inliers.length} matches follow the motion` };
    const local = fit({ from, to, matches: inliers }, motion);
    return local && covers(local, motion, from)
      ? { ok: true, motion: local, inliers }
      : { ok: false, reason: 'the matches determine no field' };
  };
}

/** Whether a field is defined wherever the motion under it is. Crowded matches can put its horizon in the picture. */
function covers(field: Motion, motion: Motion, size: Size): boolean {
  const isDefined = ({ warp }: Motion, point: Point): boolean => Number.isFinite(warp.forward(point).x);
  return outlineOf(size, 2).every((point) => isDefined(field, point) || !isDefined(motion, point));
}
