import { distance, Matches, mean } from '@rollstitch/core';
import { warpToMoment } from './warps.ts';

export const TRACKS = { count: 200, noisePx: 0.05 };

const PROBES = Array.from({ length: 35 }, (_, i) => ({ x: 20 + 100 * (i % 7), y: 20 + 80 * Math.floor(i / 7) }));

/** For each frame, the mean distance of the scenery from its true place. `shown` are the clip's frames in the video. */
export function errorsOf(clip, motion, shown = clip.frames.map(({ index }) => index)) {
  return motion.timeline.frames.map((timed, i) => {
    const { forward } = warpToMoment(motion, clip.frames[0], timed);
    const probes = PROBES.filter((point) => !clip.moves(shown[i], point));
    return mean(probes.map((point) => distance(forward(point), clip.rectified(shown[i], point))));
  });
}

/** The pairs of a video that shows the frames `shown` of a clip, evenly at `rate` a second. */
export function pairsShowing(clip, shown, rate = 30, tracks = TRACKS) {
  const footage = { ...clip.frames[0].footage, framePeriod: 1 / rate };
  const frames = shown.map((source, index) => ({ ...clip.frames[source], footage, index, time: index / rate }));
  const still = Matches.from(PROBES.map(({ x, y }) => ({ x1: x, y1: y, x2: x + 0.03, y2: y })));
  return shown.slice(1).map((source, i) => ({
    from: frames[i],
    to: frames[i + 1],
    matches: source === shown[i] ? still : clip.matches(shown[i], source, tracks),
  }));
}
