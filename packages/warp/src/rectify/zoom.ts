import { centreOf, clamp, followCorrection, outlineOf, scaleWarp, type Correction } from '@rollstitch/core';

const OUTLINE_POINTS_PER_SIDE = 24;

/** The least zoom about the centre, up to `maxZoom`, at which no rectified frame shows a border. */
export function zoomHidingBorders(corrections: readonly Correction[], maxZoom: number): number {
  let visibleShare = 1;
  for (const { frame, warp } of corrections) {
    const centre = centreOf(frame);
    for (const point of outlineOf(frame, OUTLINE_POINTS_PER_SIDE)) {
      const { x, y } = warp.forward(point);
      const share = Math.max(Math.abs(x / centre.x - 1), Math.abs(y / centre.y - 1));
      if (share < visibleShare) visibleShare = share;
    }
  }
  return clamp(1 / visibleShare, 1, maxZoom);
}

/** A correction followed by a zoom about the picture's centre. */
export function zoomCorrection(correction: Correction, zoom: number): Correction {
  const { x, y } = centreOf(correction.frame);
  return followCorrection(correction, scaleWarp(zoom, { x: x * (1 - zoom), y: y * (1 - zoom) }));
}
