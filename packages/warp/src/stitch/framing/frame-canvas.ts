import { invalidOption, type GreyPicture, type Layout, type Placement, type Rect, type Size } from '@rollstitch/core';
import { checkWhole } from '@rollstitch/core/internal';
import { cropCanvas, wrapsRound } from '../canvas.ts';
import { previewSize } from '../layers.ts';
import { loadMask } from '../source.ts';
import { coverGaps, spreadOrder, type Patch } from '../views.ts';
import { coverageOf, gapsIn, patchOf } from './coverage.ts';
import { cropOf } from './crop.ts';
import { generousRectangle } from './generous-crop.ts';

/** Which part of the canvas to keep: see `StitchOptions`. */
export type Crop = boolean | 'clean' | Rect;

/** What is drawn, and what is done to it afterwards. */
export interface Framing {
  readonly layout: Layout;
  /** The indices of those of its others that show what the keyframes hide or miss. */
  readonly standIns?: readonly number[];
  /** The part of the drawn canvas to keep, unless its pixels are to decide. */
  readonly kept?: Rect;
  /** Whether that part may have small gaps, which are then filled in. */
  readonly fills: boolean;
}

/** A clean rectangle that keeps this share of what was filmed is not worth inventing pixels for. */
const FAIR_SHARE = 0.75;
/** In the preview's pixels: the exact crop may reach as far as the first pixel centre that is not covered. */
const MARGIN_PX = 0.5;
/** How many of the other frames are offered the gaps, for each keyframe. */
const OFFERS_PER_KEYFRAME = 6;
/** As a share of the canvas: a frame that fills less is not worth its seams. Gaps at the edge can be cropped instead. */
const LEAST_GAIN = { underMask: 1e-4, atEdge: 2e-3 };
/** What was in view for less time than this, at either end of a shot, may be a passer-by for all that can be told. */
const GLIMPSE_SECONDS = 0.15;

/** What a frame shows. */
interface Offer extends Patch {
  readonly placement: Placement;
}

/** Throws `invalid-option` for a crop that no canvas could satisfy. */
export function checkCrop(crop: Crop): void {
  if (typeof crop === 'string' && crop !== 'clean')
    throw invalidOption('crop', 'true, false, "clean" or a rectangle', crop);
  if (typeof crop !== 'object' || !crop) return;
  for (const side of ['x', 'y'] as const) checkWhole(`crop.${side}`, crop[side], 0);
  for (const side of ['width', 'height'] as const) checkWhole(`crop.${side}`, crop[side], 1);
}

/**
 * Decides the crop from the geometry and the masks alone. What it removes need not be drawn, and seams are free to end
 * anywhere along the new edge instead of where two frames' outlines cross. Other frames stand in where they
 * show what the keyframes hide or miss.
 */
export async function frameCanvas(
  layout: Layout,
  crop: Crop,
  removeMovers: boolean,
  signal: AbortSignal,
): Promise<Framing> {
  if (typeof crop === 'object' && crop) checkWithin(crop, layout);
  const grid = previewSize(layout);
  const outlines = layout.placements.map((placement) => ({ ...patchOf(placement, layout, grid), placement }));
  const keys: Offer[] = [];
  for (const outline of outlines) {
    const mask = await loadMask(outline.placement.frame, signal);
    keys.push(mask ? { ...outline, ...patchOf(outline.placement, layout, grid, mask) } : outline);
  }
  const isMasked = keys.some((key, i) => key !== outlines[i]);
  const filmed = coverageOf(outlines, grid);
  const standInsFor = (rectangle: Rect, offers: readonly Offer[], among?: GreyPicture): number[] => {
    const gaps = gapsIn(coverageOf(keys, grid), rectangle, among);
    const chosen = coverGaps(
      gaps,
      grid.width,
      offers,
      (isMasked ? LEAST_GAIN.underMask : LEAST_GAIN.atEdge) * gaps.length,
    );
    return chosen.map(({ placement }) => placement.frame.index);
  };

  if (crop && typeof crop === 'object') {
    const standIns = standInsFor(scaleRect(crop, layout, grid, 0), await offersOf(layout, grid, signal));
    // A full circle keeps its width until it is drawn, since frames run round it.
    const drawn = wrapsRound(layout) ? { ...crop, x: 0, width: layout.width } : crop;
    return { layout: cropCanvas(layout, drawn), standIns, kept: { ...crop, x: crop.x - drawn.x, y: 0 }, fills: true };
  }
  const clean = crop && cropOf(filmed, layout);
  if (!clean) {
    const standIns = isMasked ? standInsFor(wholeOf(grid), await offersOf(layout, grid, signal), filmed) : [];
    return { layout, standIns, kept: crop ? undefined : wholeOf(layout), fills: false };
  }

  const isGenerous = crop !== 'clean' && shareKept(clean, filmed) < FAIR_SHARE;
  const offers = isGenerous || isMasked || removeMovers ? await offersOf(layout, grid, signal) : [];
  const reachable = offers.length > 0 ? coverageOf([...outlines, ...offers], grid) : filmed;
  const usable = removeMovers ? withoutGlimpses(reachable, layout, [...outlines, ...offers]) : reachable;
  const rectangle =
    (isGenerous ? generousRectangle(usable, wrapsRound(layout)) : usable !== filmed && cropOf(usable, layout)) || clean;
  const standIns = offers.length > 0 ? standInsFor(rectangle, offers) : [];
  return {
    layout: cropCanvas(layout, scaleRect(rectangle, grid, layout, MARGIN_PX)),
    standIns,
    fills: isGenerous || (isMasked && crop !== 'clean'),
  };
}

/** A coverage without what only the first or last moments of a shot show. Photos and full circles have no such part. */
function withoutGlimpses(coverage: GreyPicture, layout: Layout, offers: readonly Offer[]): GreyPicture {
  const times = offers.map(({ placement }) => placement.frame.time);
  const [start, end] = [Math.min(...times), Math.max(...times)];
  if (!layout.others?.length || wrapsRound(layout) || end - start < 10 * GLIMPSE_SECONDS) return coverage;
  const { data } = coverageOf(
    offers.filter((_, i) => Math.min(times[i] - start, end - times[i]) >= GLIMPSE_SECONDS),
    coverage,
  );
  return { ...coverage, data: data.map((level, i) => level & coverage.data[i]) };
}

/** The rectangle that covers all of a size. */
export function wholeOf({ width, height }: Size): Rect {
  return { x: 0, y: 0, width, height };
}

/** What some of the other frames show, spread evenly over the shot. */
async function offersOf(layout: Layout, grid: Size, signal: AbortSignal): Promise<Offer[]> {
  const { placements, others = [] } = layout;
  const positions = spreadOrder(others.length).slice(0, OFFERS_PER_KEYFRAME * placements.length);
  const offers: Offer[] = [];
  for (const placement of positions.sort((a, b) => a - b).map((i) => others[i])) {
    offers.push({ ...patchOf(placement, layout, grid, await loadMask(placement.frame, signal)), placement });
  }
  return offers;
}

function shareKept({ width, height }: Rect, coverage: GreyPicture): number {
  let filmed = 0;
  for (const level of coverage.data) filmed += level / 255;
  return (width * height) / filmed;
}

/** A rectangle of one canvas on a canvas of another size, grown by a margin in its own pixels. */
function scaleRect(rectangle: Rect, from: Size, to: Size, margin: number): Rect {
  const [scaleX, scaleY] = [to.width / from.width, to.height / from.height];
  const x = Math.max(Math.floor(scaleX * (rectangle.x - margin)), 0);
  const y = Math.max(Math.floor(scaleY * (rectangle.y - margin)), 0);
  const right = Math.min(Math.ceil(scaleX * (rectangle.x + rectangle.width + margin)), to.width);
  const bottom = Math.min(Math.ceil(scaleY * (rectangle.y + rectangle.height + margin)), to.height);
  return { x, y, width: right - x, height: bottom - y };
}

function checkWithin({ x, y, width, height }: Rect, canvas: Size): void {
  if (x + width <= canvas.width && y + height <= canvas.height) return;
  const expected = `a part of the whole panorama's ${canvas.width}×${canvas.height} pixels`;
  throw invalidOption('crop', expected, `${width}x${height}+${x}+${y}`);
}
