import { distance, type Matches, type Size } from '@rollstitch/core';
import { poseUnit } from '@rollstitch/core/internal';
import { gsDiff } from '../differential-models.ts';
import { NOISE, type Link } from './fit-path.ts';
import type { Shot } from './shots.ts';

/** A global-shutter homography fits shaky tracks only roughly. In pose units. */
const ROUGH_TOLERANCE = 4 * NOISE;
const ROUGH_TRIALS = 100;

/** The links between consecutive exposures, each thinned evenly to at most `maxTracks`. */
export function linkExposures(exposures: Shot, maxTracks: number): Link[] {
  const [size] = exposures[0].frames;
  return exposures.slice(1).map((exposure, i) => {
    const matches = thin(exposure.matches, maxTracks);
    return { startTime: exposures[i].time, endTime: exposure.time, matches, residuals: roughResiduals(matches, size) };
  });
}

function thin(matches: Matches, most: number): Matches {
  const share = most / matches.length;
  return share >= 1 ? matches : matches.filter((_, i) => Math.floor((i + 1) * share) > Math.floor(i * share));
}

/** The tracks' squared distances from the one homography that most of them share, which leaves out moving things. */
function roughResiduals(matches: Matches, size: Size): Float64Array {
  const unit = poseUnit(size);
  const roughModel = gsDiff({ thresholdPx: ROUGH_TOLERANCE * unit, maxTrials: ROUGH_TRIALS });
  const fit = roughModel({ from: size, to: size, matches });
  if (!fit.ok) return new Float64Array(matches.length);
  const { forward } = fit.motion.warp;
  return Float64Array.from(
    matches,
    ({ x1, y1, x2, y2 }) => (distance(forward({ x: x1, y: y1 }), { x: x2, y: y2 }) / unit) ** 2 || 0,
  );
}
