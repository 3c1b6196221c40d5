import { median, type Point } from '@rollstitch/core';
import { poseUnit } from '@rollstitch/core/internal';
import type { Exposure, Shot } from './shots.ts';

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
  const unit = poseUnit(stretch[0].frames[0]);
  const velocities = stretch.slice(1).map(({ matches, time }, i): Point => {
    const scale = unit * (time - stretch[i].time);
    return {
      x: median(Array.from(matches, ({ x1, x2 }) => x2 - x1)) / scale,
      y: median(Array.from(matches, ({ y1, y2 }) => y2 - y1)) / scale,
    };
  });
  return velocities
    .slice(1)
    .reduce((sum, { x, y }, i) => sum + Math.min(Math.hypot(x - velocities[i].x, y - velocities[i].y), MAX_JOLT), 0);
}
