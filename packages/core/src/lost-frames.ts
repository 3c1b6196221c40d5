import { distance, type Point } from './geometry.ts';

/** As shares of the speed: how far a step may miss the double one, and the steps round it the single one. */
const [DOUBLE_TOLERANCE, STEADY_TOLERANCE] = [0.25, 0.3];

/**
 * Whether a frame is missing from a step although the timestamps are even, as after a change of frame rate:
 * amid steady motion, the step is twice as long. Taken at its word, it would be a jolt that bent no picture,
 * and so pass for a global shutter.
 *
 * @param velocities The picture's shift per frame period in each step, NaN where unknown.
 * @param leastSpeed Slower motion is too noisy to tell.
 */
export function hidesLostFrame(velocities: readonly Point[], step: number, leastSpeed: number): boolean {
  if (step < 2 || step + 2 >= velocities.length) return false;
  const [earlier, before, own, after, later] = velocities.slice(step - 2, step + 3);
  const double = { x: before.x + after.x, y: before.y + after.y };
  const single = { x: double.x / 2, y: double.y / 2 };
  const speed = Math.hypot(single.x, single.y);
  return (
    speed > leastSpeed &&
    distance(own, double) < DOUBLE_TOLERANCE * speed &&
    [earlier, before, after, later].every((other) => distance(other, single) < STEADY_TOLERANCE * speed)
  );
}
