import { centreOf, type FramePair, type Layout, type Placement, type Point } from '@rollstitch/core';
import type { Anchor } from '../results.ts';
import { medianStep } from './tracks.ts';

/** As a share of the frame's width: far enough for the direction to be the frame's, and not a local warp's. */
const BASELINE = 0.2;

/**
 * Where each frame lies on a layout, so that two panoramas can be laid over each other at any of them. A frame that
 * is not drawn is followed along `chain`, the pairs of consecutive frames, to the nearest one that is.
 */
export function anchorsOf({ placements, projection, width }: Layout, chain: readonly FramePair[]): Map<number, Anchor> {
  const wraps = 'wraps' in projection && projection.wraps;
  const still = { x: 0, y: 0 };
  const drifts = new Map<number, Point>(chain.slice(0, 1).map(({ from }) => [from.index, still]));
  for (const pair of chain) {
    const [before, step] = [drifts.get(pair.from.index) ?? still, medianStep(pair)];
    drifts.set(pair.to.index, { x: before.x + step.x, y: before.y + step.y });
  }

  const anchors = new Map<number, Anchor>();
  for (const index of new Set([...drifts.keys(), ...placements.map(({ frame }) => frame.index)])) {
    const gapTo = ({ frame }: Placement): number => Math.abs(frame.index - index);
    const nearest = placements.reduce((best, next) => (gapTo(next) < gapTo(best) ? next : best));
    const [here, there] = [drifts.get(index) ?? still, drifts.get(nearest.frame.index) ?? still];
    const anchor = anchorAt(nearest, { x: there.x - here.x, y: there.y - here.y });
    const x = wraps ? anchor.x - width * Math.floor(anchor.x / width) : anchor.x;
    if (Number.isFinite(x + anchor.step.x)) anchors.set(index, { ...anchor, x });
  }
  return anchors;
}

function anchorAt({ frame, warp }: Placement, offCentre: Point): Anchor {
  const [centre, reach] = [centreOf(frame), BASELINE * frame.width];
  const [left, middle, right] = [-reach, 0, reach].map((dx) =>
    warp.forward({ x: centre.x + offCentre.x + dx, y: centre.y + offCentre.y }),
  );
  return { ...middle, step: { x: (right.x - left.x) / (2 * reach), y: (right.y - left.y) / (2 * reach) } };
}
