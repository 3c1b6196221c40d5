import type { Stitched } from '../results.ts';
import type { Berth } from './pane.tsx';

type Anchored = Pick<Stitched, 'width' | 'height' | 'anchors'>;

/**
 * Where a second panorama must lie for one frame to fall on the same spot as in the first. It is only moved, turned
 * and scaled, so whatever else differs is the methods' own doing. Undefined if they have no frame in common.
 */
export function berthOf(first: Anchored, second: Anchored, frameIndex: number): Berth | undefined {
  const [index] = [...first.anchors.keys()]
    .filter((common) => second.anchors.has(common))
    .sort((a, b) => Math.abs(a - frameIndex) - Math.abs(b - frameIndex));
  const [a, b] = [first.anchors.get(index), second.anchors.get(index)];
  if (!a || !b) return undefined;
  const scale = Math.hypot(a.step.x, a.step.y) / Math.hypot(b.step.x, b.step.y);
  const angle = Math.atan2(a.step.y, a.step.x) - Math.atan2(b.step.y, b.step.x);
  const [dx, dy] = [second.width / 2 - b.x, second.height / 2 - b.y];
  const centreX = a.x + scale * (dx * Math.cos(angle) - dy * Math.sin(angle));
  const centreY = a.y + scale * (dx * Math.sin(angle) + dy * Math.cos(angle));
  return {
    x: (centreX - (scale * second.width) / 2) / first.width,
    y: (centreY - (scale * second.height) / 2) / first.width,
    width: (scale * second.width) / first.width,
    degrees: (180 * angle) / Math.PI,
  };
}
