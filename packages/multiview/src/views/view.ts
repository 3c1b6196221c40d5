import { sensorWarp } from '@rollstitch/camera';
import { centreOf, composeWarps, homographyWarp, uprightWarp } from '@rollstitch/core';
import type { Frame, Matches, Matrix3, Point, Warp } from '@rollstitch/core';
import { contains } from '@rollstitch/core/internal';
import { transform, transpose, type Vector3 } from '@rollstitch/math';

/**
 * A frame's place in the scene. For a camera that turns, a ray is a direction, of any length.
 * For one that travels, it is a point (x, y, 1) of the mosaic's plane, up to a positive factor.
 */
export interface View extends Pick<Warp, 'detailPx'> {
  readonly frame: Frame;
  readonly toRay: (pixel: Point) => Vector3;
  /** NOWHERE for a ray that the lens cannot see. */
  readonly toPixel: (ray: Vector3) => Point;
}

/** The matches between two of a list of frames, which `from` and `to` index. */
export interface Link {
  readonly from: number;
  readonly to: number;
  readonly matches: Matches;
}

/** Takes the axes of the stored picture to those of the upright one. It mirrors if the orientation does. */
export function uprightAxes({ orientation }: Frame): Matrix3 {
  const { forward } = uprightWarp({ width: 1, height: 1, orientation });
  const [across, down] = [forward({ x: 1, y: 0 }), forward({ x: 0, y: 1 })];
  return [across.x, down.x, 0, across.y, down.y, 0, 0, 0, 1];
}

/** From stored pixels to the upright picture, in half sides from its centre. */
export function uprightSensor(frame: Frame): Warp {
  return composeWarps(sensorWarp(frame), homographyWarp(uprightAxes(frame)));
}

/** The warp between two frames that their views predict. */
export function warpBetween(from: View, to: View): Warp {
  return { forward: (pixel) => to.toPixel(from.toRay(pixel)), inverse: (pixel) => from.toPixel(to.toRay(pixel)) };
}

/** The same views with their space turned. */
export function turned(views: readonly View[], rotation: Matrix3): View[] {
  const back = transpose(rotation);
  return views.map(({ toRay, toPixel, ...view }) => ({
    ...view,
    toRay: (pixel) => transform(rotation, toRay(pixel)),
    toPixel: (ray) => toPixel(transform(back, ray)),
  }));
}

/** The rays through an even grid of `perSide` × `perSide` pixels, each in the middle of its cell. */
function sampleRays({ frame, toRay }: View, perSide: number): Vector3[] {
  return Array.from({ length: perSide * perSide }, (_, i) =>
    toRay({
      x: (((i % perSide) + 0.5) / perSide) * (frame.width - 1),
      y: ((Math.floor(i / perSide) + 0.5) / perSide) * (frame.height - 1),
    }),
  );
}

/** Whether a ray falls inside a view's frame. */
export function sees(view: View, ray: Vector3): boolean {
  return contains(view.frame, view.toPixel(ray));
}

/** The share of `a` that `b` sees too. */
export function overlap(a: View, b: View): number {
  const rays = sampleRays(a, 8);
  return rays.filter((ray) => sees(b, ray)).length / rays.length;
}

/** How far the middle of `a` lies from that of `b`, in widths or heights of `b`, whichever is more. */
export function separation(a: View, b: View): number {
  const { x, y } = b.toPixel(a.toRay(centreOf(a.frame)));
  const centre = centreOf(b.frame);
  const share = Math.max(Math.abs(x - centre.x) / b.frame.width, Math.abs(y - centre.y) / b.frame.height);
  return Number.isNaN(share) ? Infinity : share;
}

/** How far each of a link's matches lies from where the views put it, in pixels of the `to` frame. */
export function linkErrors(views: readonly View[], { from, to, matches }: Link): Float64Array {
  return Float64Array.from(matches, ({ x1, y1, x2, y2 }) => {
    const { x, y } = views[to].toPixel(views[from].toRay({ x: x1, y: y1 }));
    return Number.isNaN(x) ? Infinity : Math.sqrt((x - x2) ** 2 + (y - y2) ** 2);
  });
}
