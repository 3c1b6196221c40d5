import { sensorWarp } from '@rollstitch/camera';
import type { Placement } from '@rollstitch/core';
import type { Stretch } from './choose-stretch.ts';
import { qualityAt } from './keyframes.ts';

/** For each factor e by which a frame is less sharp than the sharpest, up to the most factor. More drives seams through near things. */
const [BLUR_PENALTY, MOST_BLUR] = [0.3, 30];
/**
 * One half side from the centre of a travelling camera's frame. Whatever stands on a mosaic's plane leans more the
 * further from there it was seen, so narrow slices keep it upright, as in a pushbroom. More cuts through near things.
 */
const OFF_CENTRE_PENALTY = 20;

/** The penalty of each of a stretch's keyframes, from their positions in it. */
export function penaltiesOf({ sweep, camera }: Stretch, keyframes: readonly number[]): Placement['penalty'][] {
  const qualities = keyframes.map((position) => qualityAt(sweep, position));
  const best = Math.max(...qualities);
  const sensor = sensorWarp(sweep[0].frame);
  return qualities.map((quality) => {
    const blur = BLUR_PENALTY * Math.log(Math.min(best / quality, MOST_BLUR) || 1);
    if (camera === 'turns') return () => blur;
    return (pixel) => {
      const { x, y } = sensor.forward(pixel);
      return blur + OFF_CENTRE_PENALTY * Math.min(x * x + y * y, 2);
    };
  });
}
