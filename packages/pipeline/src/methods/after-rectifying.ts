import { composeWarps, invertWarp, Matches } from '@rollstitch/core';
import type { Field, Motion, MotionModel, RectifyingMotion } from '@rollstitch/core';

/**
 * Stitching in two steps: the pair's motion rectifies each frame, then a global-shutter model and its field align the
 * rectified pictures. The matches are carried into those pictures, so that every method works from the same ones.
 */
export function afterRectifying<M extends Motion>(
  model: MotionModel<M>,
  field: Field<M>,
  seed?: number,
): Field<RectifyingMotion, RectifyingMotion> {
  return ({ from, to, matches }, { readout, rectifyingWarp }) => {
    const [first, second] = [rectifyingWarp('from', 'middle'), rectifyingWarp('to', 'middle')];
    const rectified = [...matches].map(({ x1, y1, x2, y2 }) => {
      const [start, end] = [first.forward({ x: x1, y: y1 }), second.forward({ x: x2, y: y2 })];
      return { x1: start.x, y1: start.y, x2: end.x, y2: end.y };
    });
    const pair = { from, to, matches: Matches.from(rectified) };
    const global = model(pair, seed);
    const local = global.ok ? field(pair, global.motion) : global;
    if (!local.ok) return local;
    const kept = new Set([...local.inliers].map(({ x1 }) => x1));
    return {
      ok: true,
      motion: { readout, rectifyingWarp, warp: composeWarps(first, local.motion.warp, invertWarp(second)) },
      inliers: matches.filter((_, i) => kept.has(rectified[i].x1)),
    };
  };
}
