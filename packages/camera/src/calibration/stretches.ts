import type { Stretch } from '../fit/fit-path.ts';
import type { Link } from '../fit/link.ts';

/** Links in a stretch: enough for a few swings of a hand. */
const STRETCH_LINKS = 16;
/** One jolt, or one bad link, may not outweigh steady shaking: a change of velocity counts up to this, in half sides. */
const MOST_JOLT = 0.02;
/** What speed, which shows the lens, counts beside a change of speed, which shows the readout. */
const SPEED_WEIGHT = 0.1;

/** Separate runs of tracked links, those that tell most of the camera first. */
export function tellingStretches(shots: readonly Stretch[]): Stretch[] {
  const stretches = shots.flatMap((links) => {
    const runs: Link[][] = [[]];
    for (const link of links) {
      if (link.tracks.length === 0 || runs[runs.length - 1].length === STRETCH_LINKS) runs.push([]);
      if (link.tracks.length > 0) runs[runs.length - 1].push(link);
    }
    return runs.filter((run) => run.length > 1);
  });
  return stretches
    .map((stretch) => ({ stretch, shake: shakeOf(stretch) }))
    .sort((a, b) => b.shake - a.shake)
    .map(({ stretch }) => stretch);
}

function shakeOf(links: Stretch): number {
  return links.slice(1).reduce((sum, { velocity: { x, y } }, i) => {
    const jolt = Math.hypot(x - links[i].velocity.x, y - links[i].velocity.y);
    return sum + Math.min(jolt + SPEED_WEIGHT * Math.hypot(x, y), MOST_JOLT);
  }, 0);
}
