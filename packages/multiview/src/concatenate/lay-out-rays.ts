import { halfSide } from '@rollstitch/camera';
import { median, outlineOf, type Frame, type Layout, type Warp } from '@rollstitch/core';
import { dot, multiply, transpose } from '@rollstitch/math';
import { layOut, turningCanvas } from '../canvas/lay-out.ts';
import type { LayoutOptions } from '../options.ts';
import { turned, uprightAxes } from '../views/view.ts';
import { axisOf, straightenView, type ChainedView } from './ray-chain.ts';
import type { Lenses } from './self-calibrate.ts';

/** `auto` keeps to the middle frame's plane while no side is further from its axis than this: tan 60°. */
const PLANE_REACH = Math.sqrt(3);
/** As shares of a frame's longer side: how far the view moves between drawn frames, and between those that straighten. */
const [STRIDE, GUIDE_STRIDE] = [0.12, 0.06];
/** Mesh cells along a straightened frame. Frames agree only as well as these resolve the straightening. */
const STRAIGHT_CELLS = 32;

/** How the views of a chain become a panorama. */
export interface RayChain {
  /** In the order of their frames, without the excluded ones. */
  readonly views: readonly ChainedView[];
  readonly lensOf: Lenses;
  /** Whether they are frames of a clip, of which a few are enough. */
  readonly thins: boolean;
  /** Given this, the chain is straightened toward these pictures. */
  readonly straightenTo?: (frame: Frame) => Warp;
}

/** Whether the plane of the chain's middle frame holds the views without stretching them much. */
export function fitsPlane(views: readonly ChainedView[]): boolean {
  return views.every(({ frame, rigid }) =>
    outlineOf(frame, 2)
      .map(rigid.toRay)
      .every(([x, y, z]) => Math.max(Math.abs(x), Math.abs(y)) <= PLANE_REACH * z),
  );
}

/** Places a chain of rays on the canvas that the options ask for, levelled as every panorama is. */
export async function layOutRays(
  { views, lensOf, thins, straightenTo }: RayChain,
  options: LayoutOptions,
  signal: AbortSignal,
): Promise<Layout> {
  let drawn = thins ? spacedOut(views, lensOf, STRIDE, options.pin) : views;
  if (straightenTo) {
    const guides = spacedOut(views, lensOf, GUIDE_STRIDE);
    drawn = drawn.map((view) => straightenView(view, guides, straightenTo, STRAIGHT_CELLS));
  }
  // The canvas wants upright axes. Where the orientation mirrors the picture, so does this change of axes.
  const toUpright = uprightAxes(views[0].frame);
  const attitudes = views.map(({ frame, rotation }) => multiply(toUpright, rotation, transpose(uprightAxes(frame))));
  const focalPx = median(drawn.map(({ frame }) => lensOf(frame).focal * halfSide(frame)));
  const upright = turned(drawn, toUpright);
  const layout = layOut(await turningCanvas(attitudes, focalPx)(upright, options, signal), upright);
  return { ...layout, focalPx: lensOf(views[0].frame).source === 'assumed' ? undefined : focalPx };
}

/** The first and last views, the pinned ones, and each that has turned by `stride` from all those kept so far. */
function spacedOut(
  views: readonly ChainedView[],
  lensOf: Lenses,
  stride: number,
  pin: readonly number[] = [],
): ChainedView[] {
  const kept = views.filter(({ frame }, i) => i === 0 || i === views.length - 1 || pin.includes(frame.index));
  const nearest = Math.cos((2 * stride) / lensOf(views[0].frame).focal);
  for (const view of views) {
    if (kept.every((other) => dot(axisOf(other), axisOf(view)) < nearest)) kept.push(view);
  }
  return kept.sort((a, b) => a.frame.index - b.frame.index);
}
