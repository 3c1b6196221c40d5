import { RollstitchError, composeWarps, scaleWarp } from '@rollstitch/core';
import type { Layout, Placement, Projection, Rect, Reporting, Size, Warp } from '@rollstitch/core';
import { stretchWarp } from './stretch.ts';

/** How large a canvas may be. */
export interface CanvasLimits {
  readonly maxPixels: number;
  readonly maxSide: number;
}

/** A canvas with this many times the pixels of all its frames shows nothing but stretching. */
const RUNAWAY_AREA = 64;
/** The same for its longer side, against the frames' laid end to end. */
const RUNAWAY_SIDE = 16;

/** Whether a layout's canvas is a full circle. */
export function wrapsRound({ projection }: Layout): boolean {
  return 'wraps' in projection && projection.wraps;
}

/** Throws unless a layout can be drawn. */
export function checkLayout({ width, height, placements }: Layout): void {
  if (placements.length === 0) {
    throw new RollstitchError('too-few-frames', 'The layout has no frames to draw. Leave at least one frame in.');
  }
  const frames = placements.map(({ frame }) => frame);
  const area = frames.reduce((sum, frame) => sum + frame.width * frame.height, 0);
  const length = frames.reduce((sum, frame) => sum + Math.max(frame.width, frame.height), 0);
  const [short, long] = [Math.min(width, height), Math.max(width, height)];
  if (short >= 1 && short * long <= RUNAWAY_AREA * area && long <= RUNAWAY_SIDE * length) return;
  throw new RollstitchError(
    'runaway-canvas',
    `The panorama of ${frames[0].footage.name} ran away to ${Math.round(width)}×${Math.round(height)} pixels, out of ` +
      'all proportion to its frames. Stitch a shorter part, or use a cylindrical or spherical projection.',
  );
}

/** The layout on a canvas of whole pixels, scaled down if it is past a limit. */
export function fitCanvas(layout: Layout, { maxPixels, maxSide }: CanvasLimits, { onWarning }: Reporting): Layout {
  const whole = { width: Math.round(layout.width), height: Math.round(layout.height) };
  const longer = Math.max(whole.width, whole.height);
  // The second bound is for a canvas so thin that its shorter side stays at one pixel.
  const byPixels = Math.min(Math.sqrt(maxPixels / (whole.width * whole.height)), maxPixels / longer);
  const bySide = maxSide / longer;
  const scale = Math.min(byPixels, bySide);
  if (scale >= 1) return { ...layout, ...whole };
  const [width, height] = [whole.width, whole.height].map((side) => Math.max(1, Math.floor(side * scale + 1e-6)));
  const limit = byPixels < bySide ? `${maxPixels / 1e6} megapixels` : `${maxSide} pixels a side`;
  onWarning?.(
    `The panorama was scaled from ${whole.width}×${whole.height} to ${width}×${height} to fit the limit of ${limit}.`,
  );
  // Each side is scaled to its own whole pixels, so that a full circle still closes.
  return moveCanvas(layout, stretchWarp(whole, { width, height }), width / whole.width, { width, height });
}

/** The layout whose canvas is a part of this one's. */
export function cropCanvas(layout: Layout, { x, y, width, height }: Rect): Layout {
  const cropped = moveCanvas(layout, scaleWarp(1, { x: -x, y: -y }), 1, { width, height });
  const { projection } = cropped;
  return 'wraps' in projection && width < layout.width
    ? { ...cropped, projection: { ...projection, wraps: false } }
    : cropped;
}

function moveCanvas(layout: Layout, move: Warp, scale: number, size: Size): Layout {
  const { projection: old } = layout;
  const projection: Projection = {
    ...old,
    ...('radiusPx' in old && { radiusPx: scale * old.radiusPx }),
    ...('horizonY' in old && { horizonY: move.forward({ x: 0, y: old.horizonY }).y }),
  };
  const moved = ({ warp, ...placement }: Placement): Placement => ({
    ...placement,
    warp: { ...composeWarps(warp, move), ...(warp.detailPx !== undefined && { detailPx: scale * warp.detailPx }) },
  });
  const others = layout.others?.map(moved);
  return { ...layout, ...size, projection, placements: layout.placements.map(moved), ...(others && { others }) };
}
