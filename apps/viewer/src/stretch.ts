import type { Stretch } from './job.ts';
import type { Stitched } from './results.ts';

/** In radians: how far a camera may turn to either side for its frames to lie well on one plane. */
const REACH = 0.6;

/**
 * The frames round one of a sweep that a method with a flat canvas can draw, or undefined if it can draw them all.
 * Nearby frames share a stretch, so that stepping through them does not draw a new panorama each time.
 */
export function flatStretch(
  { projection, anchors }: Pick<Stitched, 'projection' | 'anchors'>,
  frameIndex: number,
): Stretch | undefined {
  if (projection.kind === 'plane') return undefined;
  const frames = [...anchors].sort(([a], [b]) => a - b);
  // Summed from frame to frame, because the canvas of a full circle starts again at its edge.
  let turned = 0;
  const along = projection.kind === 'transverse' ? 'y' : 'x';
  const turns = frames.map(([, anchor], i) => {
    const step = i === 0 ? 0 : (anchor[along] - frames[i - 1][1][along]) / projection.radiusPx;
    return (turned += Math.atan2(Math.sin(step), Math.cos(step)));
  });
  const picked = frames.findIndex(([index]) => index >= frameIndex);
  if (picked < 0 || Math.max(...turns) - Math.min(...turns) <= 2 * REACH) return undefined;

  const middle = (REACH / 2) * Math.round(turns[picked] / (REACH / 2));
  const isNear = (i: number): boolean => Math.abs(turns[i] - middle) <= REACH;
  let [first, last] = [picked, picked];
  while (isNear(first - 1)) first--;
  while (isNear(last + 1)) last++;
  // The plane is that of the middle frame, which in an uneven sweep lies toward the slow end.
  const isTooFar = (end: number): boolean => Math.abs(turns[end] - turns[(first + last) >> 1]) > 1.1 * REACH;
  while (isTooFar(last) && first < picked) first++;
  while (isTooFar(first) && last > picked) last--;
  return last > first ? { first: frames[first][0], last: frames[last][0] } : undefined;
}
