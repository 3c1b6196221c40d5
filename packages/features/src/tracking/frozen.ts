import { median, quantile } from '@rollstitch/core';
import type { CornerTrack } from './follower.ts';

/** A corner is faint with less than this share of the strength that the best tenth have. More would take in smooth faces. */
const FAINT_SHARE = 0.4;
/**
 * A track stands still if it moves less than this many working pixels, and than this share of what strong ones do.
 * More would take in the far end of a road.
 */
const [STILL_PX, STILL_SHARE] = [1, 0.4];
/** Beside a slower camera, standing still is no error worth the loss of a track. */
const RESTING_PX = 0.25;

/**
 * Leaves out the faint tracks that stand still while the strong ones move. In a bare sky or on a wall, all there is to
 * track is the sensor's fixed pattern, or noise that the codec repeats. It would pass for parallax or for vibration.
 */
export function withoutFrozen(tracks: readonly CornerTrack[]): readonly CornerTrack[] {
  if (tracks.every((track) => lengthOf(track) >= STILL_PX)) return tracks;
  const strengths = tracks.map(({ strength }) => strength);
  const faint = FAINT_SHARE * quantile(strengths, 0.9);
  const usual = median(tracks.filter(({ strength }) => strength >= faint).map(lengthOf));
  if (usual < RESTING_PX) return tracks;
  const still = Math.min(STILL_PX, STILL_SHARE * usual);
  return tracks.filter((track) => track.strength >= faint || lengthOf(track) >= still);
}

function lengthOf({ x1, y1, x2, y2 }: CornerTrack): number {
  return Math.sqrt((x2 - x1) ** 2 + (y2 - y1) ** 2);
}
