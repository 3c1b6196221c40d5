import { centreOf, type Frame, type Warp } from '@rollstitch/core';

/** What the camera needs to know of a frame's picture. */
export type Sensor = Pick<Frame, 'width' | 'height' | 'pixelAspect'>;

/** The unit of length in all fitting, in pixel heights: half the longer side of the picture. */
export function halfSide({ width, height, pixelAspect }: Sensor): number {
  return Math.max(width * pixelAspect, height) / 2;
}

/** From stored pixels to half sides from the picture's centre. */
export function sensorWarp(sensor: Sensor): Warp {
  const centre = centreOf(sensor);
  const unitY = halfSide(sensor);
  const unitX = unitY / sensor.pixelAspect;
  return {
    forward: ({ x, y }) => ({ x: (x - centre.x) / unitX, y: (y - centre.y) / unitY }),
    inverse: ({ x, y }) => ({ x: centre.x + x * unitX, y: centre.y + y * unitY }),
  };
}
