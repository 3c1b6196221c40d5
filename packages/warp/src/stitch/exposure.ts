import { cauchyLoss, NormalEquations, type Loss } from '@rollstitch/math';
import { fitAdaptation } from './adaptation.ts';
import { squaredRadius } from './footprint.ts';
import { indexIn, type ExposureCompensator, type Gain, type Layer, type Preview } from './preview.ts';

/** Options of {@link matchExposure}. */
export interface MatchExposureOptions {
  /** Whether to find and undo the lens's darkening toward the corners, which all frames share. Default true. */
  readonly vignetting?: boolean;
}

/** What one layer shows round one point of the canvas. */
interface Sighting {
  readonly layer: number;
  /** The logarithms of the light in red, green, blue and their mean. */
  readonly logs: readonly number[];
  /** The squared distance from the frame's centre: 1 at its corners. */
  readonly radius2: number;
  /** Low where the colour says little: in the dark, near clipping, and on texture that misalignment would change. */
  readonly trust: number;
}

type Link = readonly [Sighting, Sighting];

const BRIGHTNESS = 3;
const SAMPLES_PER_LAYER = 400;
/** The pull of each gain toward 1, against a whole frame of overlap. It keeps errors from adding up along a sweep. */
const GAIN_PULL = 0.001;
const VIGNETTING_PULL = 0.0001;
/** The loss of each round, on a difference of logarithms. The first has none, and moving things lie beyond the last. */
const LOSSES: readonly (Loss | undefined)[] = [undefined, ...[0.1, 0.04, 0.03].map(cauchyLoss)];

/**
 * Evens out exposure and white balance with one gain for each frame and channel, and undoes vignetting.
 * It is a robust least-squares fit of the logarithms of overlapping colours. Where the camera changed its exposure by
 * much, as from shade to sun, the change is kept as a smooth gradient.
 *
 * @example
 * stitch({ exposure: matchExposure({ vignetting: false }) });
 */
export function matchExposure({ vignetting = true }: MatchExposureOptions = {}): ExposureCompensator {
  return (preview) => {
    const count = preview.layers.length;
    const links = findLinks(preview);
    const brightness = fitLogGains(links, count, vignetting, ([a, b]) => b.logs[BRIGHTNESS] - a.logs[BRIGHTNESS]);
    const tintOf = ({ logs }: Sighting, channel: number): number => logs[channel] - logs[BRIGHTNESS];
    const tints = [0, 1, 2].map((c) => fitLogGains(links, count, false, ([a, b]) => tintOf(b, c) - tintOf(a, c)));
    const [square, fourth] = brightness.subarray(count);
    const adaptation = fitAdaptation(preview, brightness);
    return preview.layers.map((layer, index): Gain => {
      const [red, green, blue] = tints.map((tint) => Math.exp(brightness[index] + tint[index]));
      return (point) => {
        const radius2 = squaredRadius(layer.frame, layer.toFrame(point));
        const lift = Math.exp(radius2 * (square + radius2 * fourth) - adaptation(layer.x + point.x, layer.y + point.y));
        return [lift * red, lift * green, lift * blue];
      };
    });
  };
}

/** The logarithm of each layer's gain, then the coefficients of r² and r⁴, that make up each link's `difference`. */
function fitLogGains(
  links: readonly Link[],
  count: number,
  vignetting: boolean,
  difference: (link: Link) => number,
): Float64Array {
  const firstColumn = Array.from({ length: count + 2 }, (_, row) => (row < count ? row : 0));
  for (const [a, b] of links) firstColumn[b.layer] = Math.min(firstColumn[b.layer], a.layer);
  const equations = new NormalEquations(count + 2, (row) => firstColumn[row]);
  const unknowns = Int32Array.of(0, 0, count, count + 1).subarray(0, vignetting ? 4 : 2);
  const coefficients = Float64Array.of(1, -1, 0, 0);
  let solution: Float64Array = new Float64Array(count + 2);
  for (const loss of LOSSES) {
    equations.clear();
    for (let i = 0; i < count + 2; i++) equations.add(i, i, i < count ? GAIN_PULL : VIGNETTING_PULL * count);
    for (const link of links) {
      const [a, b] = link;
      unknowns[0] = a.layer;
      unknowns[1] = b.layer;
      coefficients[2] = a.radius2 - b.radius2;
      coefficients[3] = a.radius2 ** 2 - b.radius2 ** 2;
      const target = difference(link);
      let residual = target;
      for (let i = 0; i < unknowns.length; i++) residual -= coefficients[i] * solution[unknowns[i]];
      const weight = (Math.min(a.trust, b.trust) / SAMPLES_PER_LAYER) * (loss?.weight(residual ** 2) ?? 1);
      equations.addEquation(unknowns, coefficients, target, weight);
    }
    solution = equations.solve() ?? solution;
  }
  return solution;
}

/** At each point of a lattice, the layers that show it, linked in a ring. The earlier layer of a link comes first. */
function findLinks({ width, height, layers }: Preview): Link[] {
  const area = layers.reduce((sum, layer) => sum + layer.depth.length, 0);
  const step = Math.max(1, Math.round(Math.sqrt(area / layers.length / SAMPLES_PER_LAYER)));
  const links: Link[] = [];
  for (let y = step >> 1; y < height; y += step) {
    for (let x = step >> 1; x < width; x += step) {
      const seen: Sighting[] = [];
      layers.forEach((layer, index) => {
        const sighting = sightingAt(layer, index, indexIn(layer, width, x, y));
        if (sighting) seen.push(sighting);
      });
      for (let i = 1; i < seen.length; i++) links.push([seen[i - 1], seen[i]]);
      if (seen.length > 2) links.push([seen[0], seen[seen.length - 1]]);
    }
  }
  return links;
}

/** The mean of 3 × 3 pixels round pixel `i`, if they are all inside the frame and none is clipped. */
function sightingAt(layer: Layer, index: number, i: number): Sighting | undefined {
  const { width, height, pixels, depth } = layer;
  const point = { x: i % width, y: Math.floor(i / width) };
  if (point.x < 1 || point.y < 1 || point.x > width - 2 || point.y > height - 2 || depth[i] < 2) return undefined;
  let [red, green, blue, darkest, brightest] = [0, 0, 0, Infinity, 0];
  for (let k = 0; k < 9; k++) {
    const at = 4 * (i + (Math.floor(k / 3) - 1) * width + (k % 3) - 1);
    if (Math.max(pixels[at], pixels[at + 1], pixels[at + 2]) > 250) return undefined;
    red += pixels[at] / 9;
    green += pixels[at + 1] / 9;
    blue += pixels[at + 2] / 9;
    darkest = Math.min(darkest, pixels[at + 1]);
    brightest = Math.max(brightest, pixels[at + 1]);
  }
  const mean = (red + green + blue) / 3;
  return {
    layer: index,
    logs: [red, green, blue, mean].map(logLightOf),
    radius2: squaredRadius(layer.frame, layer.toFrame(point)),
    trust: (Math.min(1, (mean / 100) ** 2) * (1 - (mean / 255) ** 4) ** 2) / (1 + ((brightest - darkest) / 30) ** 2),
  };
}

/** See {@link Gain} for the shoulder. */
function logLightOf(level: number): number {
  const squared = (level / 255) * (level / 255);
  return Math.log((level + 1) / Math.sqrt(Math.sqrt(1 - squared * squared)));
}
