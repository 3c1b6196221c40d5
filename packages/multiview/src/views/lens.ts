import { centreOf, type Frame, NOWHERE, type Point, type PointMap, uprightWarp, type Warp } from '@rollstitch/core';
import { halfDiagonal } from './view.ts';

/** Radial distortion: a pixel at radius r, in half diagonals, belongs at r · (1 + k₁r² + k₂r⁴). */
export type Distortion = readonly [k1: number, k2: number];

/** That of a perfect lens. */
export const NO_DISTORTION: Distortion = [0, 0];

/** The focal length, in half diagonals, to start from when nothing tells it: 35 mm on a full-frame camera. */
export const USUAL_FOCAL = 1.6;

/** How far out, in half diagonals, the lens is defined. Beyond, a polynomial could fold back into the frame. */
const REACH = 1.6;

/** From stored pixels to the upright picture with square pixels, measured from its centre in half diagonals. */
export function sensorWarp(frame: Frame): Warp {
  const centre = centreOf(frame);
  const unit = halfDiagonal(frame);
  const upright = uprightWarp({ width: 1, height: 1, orientation: frame.orientation }).forward;
  const across = upright({ x: frame.pixelAspect / unit, y: 0 });
  const down = upright({ x: 0, y: 1 / unit });
  const determinant = across.x * down.y - down.x * across.y;
  return {
    forward: ({ x, y }) => ({
      x: across.x * (x - centre.x) + down.x * (y - centre.y),
      y: across.y * (x - centre.x) + down.y * (y - centre.y),
    }),
    inverse: ({ x, y }) => ({
      x: centre.x + (down.y * x - down.x * y) / determinant,
      y: centre.y + (across.x * y - across.y * x) / determinant,
    }),
  };
}

/** {@link sensorWarp} with the distortion removed. Its inverse is NOWHERE far outside the frame. */
export function lensWarp(frame: Frame, [k1, k2]: Distortion): Warp {
  const sensor = sensorWarp(frame);
  // Past the corners nothing was measured, so the magnification stays as it is there.
  const corner = sensor.forward({ x: -0.5, y: -0.5 });
  const cornerSquare = 1.05 * (corner.x ** 2 + corner.y ** 2);
  const magnification = (square: number): number => {
    const held = Math.min(square, cornerSquare);
    return 1 + held * (k1 + k2 * held);
  };
  const farthestSquare = (REACH * magnification(cornerSquare)) ** 2 * cornerSquare;

  const forward: PointMap = (pixel) => {
    const { x, y } = sensor.forward(pixel);
    const scale = magnification(x * x + y * y);
    return { x: x * scale, y: y * scale };
  };
  const inverse = ({ x, y }: Point): Point => {
    const idealSquare = x * x + y * y;
    if (!(idealSquare < farthestSquare)) return NOWHERE;
    // Newton's method on the factor that takes the ideal radius to the distorted one.
    let factor = 1 / magnification(idealSquare);
    for (let step = 0, error = 1; step < 8 && Math.abs(error) > 1e-5; step++) {
      const square = idealSquare * factor * factor;
      error = factor * magnification(square) - 1;
      factor -= error / (square < cornerSquare ? 1 + square * (3 * k1 + 5 * k2 * square) : magnification(square));
    }
    return sensor.inverse({ x: x * factor, y: y * factor });
  };
  return { forward, inverse };
}
