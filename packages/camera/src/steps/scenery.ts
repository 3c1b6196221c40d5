import type { CameraPose } from '../flow.ts';
import { findCovers } from './covers.ts';
import { agreement, cellOf, mapLayers, sideOf, sumMaps } from './layer-maps.ts';
import type { Step } from './step.ts';
import { filterTracks, NOISE, type Tracks } from './tracks.ts';

/** A step's tracks, told apart. */
export interface Scenery {
  /** The scenery's rough motion. */
  readonly change: CameraPose;
  readonly tracks: Tracks;
  /** Each one's squared distance from that motion, in half sides. */
  readonly squares: Float32Array;
  /** The tracks on faces, bonnets, text and whatever else moves apart. They do not steer the camera. */
  readonly others: Tracks;
}

/** Steps on each side that tell where a thing is while it moves too much like the scenery to be seen. */
const MEMORY = 6;
/** In half sides a frame: a layer that moves less is fixed to the picture. */
const STILL = 2 * NOISE;
/** The least share of the tracks that are kept as scenery. Below it, the robust loss has to tell them apart. */
const LEAST_SCENERY = 0.1;
/** A thing of its own is voted one by this share of the steps round. Lower, and bands of a vibrating picture pass. */
const STEADY_SHARE = 0.75;

/** The scenery in each of consecutive steps. Undefined where it was not tracked, or was hidden. */
export function findScenery(steps: readonly Step[]): (Scenery | undefined)[] {
  const ranks = rankLayers(steps);
  for (const [start, end] of findCovers(steps, ranks)) {
    for (let i = start; i < end; i++) ranks[i] = 1 - ranks[i];
  }
  const maps = steps.map((step, i) => mapLayers(step, ranks[i]));

  return steps.map((step, i) => {
    const layer = step.layers.at(ranks[i]);
    if (!layer) return undefined;
    // Only what keeps its place is a thing of its own. Vibration also splits the tracks, but anew in each frame.
    const votes = sumMaps(near(maps, i, MEMORY));
    const voters = near(maps, i, MEMORY).length;
    let others = Array.from(layer.squares, (_, track) => {
      const side = maps[i] ? sideOf(step, ranks[i], track) : 0;
      return side <= 0 && votes[cellOf(step.tracks, track)] < -STEADY_SHARE * Math.max(voters, MEMORY);
    });
    if (others.filter((other) => !other).length < LEAST_SCENERY * others.length) others = [];
    return {
      change: layer.change,
      tracks: filterTracks(step.tracks, (track) => !others[track]),
      squares: layer.squares.filter((_, track) => !others[track]),
      others: filterTracks(step.tracks, (track) => others[track]),
    };
  });
}

/** Which of each step's layers is the scenery: the one that lies where the steps round it have theirs. */
function rankLayers(steps: readonly Step[]): number[] {
  const isStill = (step: Step, rank: number): boolean => Math.hypot(...(step.layers.at(rank)?.change ?? [NaN])) < STILL;
  const likeliest = steps.map((step, i) => {
    // A camera that shakes is never quite still. What is, is text, dirt, or a plain wall that the codec froze.
    const round = near(steps, i, 2 * MEMORY);
    const shakes = round.filter((other) => !isStill(other, 0)).length > round.length / 3;
    return step.layers.length > 1 && isStill(step, 0) && shakes ? 1 : 0;
  });
  const maps = steps.map((step, i) => mapLayers(step, likeliest[i]));
  return likeliest.map((rank, i) =>
    maps[i] && agreement(maps[i], sumMaps(near(maps, i, MEMORY))) < 0 ? 1 - rank : rank,
  );
}

function near<T>(values: readonly T[], i: number, reach: number): T[] {
  return values.slice(Math.max(0, i - reach), i + reach + 1);
}
