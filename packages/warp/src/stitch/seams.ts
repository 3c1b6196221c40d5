import { expand, take, type Move, type Ownership } from './expansion.ts';
import { runsOf, type Preview, type SeamFinder } from './preview.ts';
import { pixelCosts } from './seam-costs.ts';

/** Whole frames in blocks first, then ever finer in a band along the seams. */
const MOVES: readonly Move[] = [
  { level: 2, reach: Infinity },
  { level: 1, reach: 6 },
  { level: 0, reach: 4 },
];

/**
 * Gives each pixel to the frame whose centre is nearest. It looks at no colour, so a seam may cut through anything.
 *
 * @example
 * stitch({ seams: nearestCentreSeams() });
 */
export function nearestCentreSeams(): SeamFinder {
  return (preview) => cheapestOwners(preview, preview.layers.map(pixelCosts)).owners;
}

/**
 * Lays the seams where the frames agree, and so round moving things and misalignment, by graph cuts over all frames.
 * A frame that adds nothing but seams ends up unused.
 *
 * @example
 * stitch({ seams: graphCutSeams() });
 */
export function graphCutSeams(): SeamFinder {
  return (preview) => {
    const costs = preview.layers.map(pixelCosts);
    const state = cheapestOwners(preview, costs);
    for (const move of MOVES) {
      const owning = new Set(state.owners);
      costs.forEach((layerCosts, layer) => {
        if (move.reach === Infinity || owning.has(layer)) expand(preview, layer, layerCosts, state, move);
      });
    }
    return state.owners;
  };
}

function cheapestOwners({ width, height, layers }: Preview, layerCosts: readonly Float32Array[]): Ownership {
  const costs = new Float32Array(width * height).fill(Infinity);
  const state = { owners: new Int32Array(costs.length).fill(-1), costs, pixels: new Uint8Array(4 * costs.length) };
  layerCosts.forEach((offers, layer) => {
    const { pixels } = layers[layer];
    for (const { start, end, toCanvas } of runsOf(layers[layer], width)) {
      for (let i = start; i < end; i++) {
        if (!(offers[i] >= costs[i + toCanvas])) take(state, i + toCanvas, layer, offers[i], pixels, i);
      }
    }
  });
  return state;
}
