import { velocityOf, type Exposure, type Shot } from './shots.ts';

/** One jolt, or one bad link, may not outweigh steady shaking: a change of velocity counts up to this, in pose units. */
const MAX_JOLT = 0.02;

/** Up to `count` separate runs of at most `length` tracked links, those in which the camera shakes most first. */
export function shakiestStretches(shots: readonly Shot[], count: number, length: number): Shot[] {
  const stretches: Exposure[][] = [];
  for (const shot of shots) {
    let stretch: Exposure[] = [];
    for (const exposure of shot) {
      if (exposure.matches.length === 0) stretches.push((stretch = []));
      else if (stretch.length > length) stretches.push((stretch = stretch.slice(-1)));
      stretch.push(exposure);
    }
  }
  return stretches
    .filter((stretch) => stretch.length > 2)
    .map((stretch) => ({ stretch, shake: shakeOf(stretch) }))
    .sort((a, b) => b.shake - a.shake)
    .slice(0, count)
    .map(({ stretch }) => stretch);
}

function shakeOf(stretch: Shot): number {
  const [size] = stretch[0].frames;
  const velocities = stretch.slice(1).map(({ matches, time }, i) => velocityOf(matches, size, time - stretch[i].time));
  return velocities
    .slice(1)
    .reduce((sum, { x, y }, i) => sum + Math.min(Math.hypot(x - velocities[i].x, y - velocities[i].y), MAX_JOLT), 0);
}
