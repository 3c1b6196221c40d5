import { createStage, invalidOption, type Layout, type Panorama, type Rect, type Reporting } from '@rollstitch/core';
import { checkRange } from '@rollstitch/core/internal';
import type { OperatorFunction } from 'rxjs';
import { risingOrder } from '../load-in-order.ts';
import { checkLayout, cropCanvas, fitCanvas, wrapsRound } from './canvas.ts';
import { Compositor } from './compositor.ts';
import { checkCrop, cropInPlace, cropOf } from './crop.ts';
import { matchExposure } from './exposure.ts';
import { mapFrames } from './frame-map.ts';
import { applyGain, drawLayer, previewSize } from './layers.ts';
import { multiBandBlend } from './multi-band-blend.ts';
import type { Blend, Blender, ExposureCompensator, Gain, Layer, Preview, SeamFinder } from './preview.ts';
import { graphCutSeams } from './seams.ts';
import { Sources, warpFrom } from './source.ts';
import { trimCanvas, trimTo } from './trim.ts';

/** Options of {@link stitch}. */
export interface StitchOptions extends Reporting {
  /**
   * `true` (the default) crops to the largest clean rectangle. `false` keeps the whole canvas, transparent where no
   * frame shows. A rectangle keeps that part of the whole canvas.
   */
  readonly crop?: boolean | Rect;
  /** Indices of frames whose middle must show, even if that takes more seams. Default none. */
  readonly pin?: readonly number[];
  /** Evens out the frames' brightness, or `false` to leave it. Default `matchExposure()`. */
  readonly exposure?: ExposureCompensator | false;
  /** Decides which frame shows where. Default `graphCutSeams()`. */
  readonly seams?: SeamFinder;
  /** Mixes the frames. Default `multiBandBlend()`. */
  readonly blend?: Blender;
  /** A canvas with more pixels is scaled to fit, with a warning. Default 150 million. */
  readonly maxPixels?: number;
  /** The same for a canvas with a longer side. Default 65,500, which a JPEG can hold. */
  readonly maxSide?: number;
}

type Parts = Required<Pick<StitchOptions, 'pin' | 'exposure' | 'seams' | 'blend'>>;

/** Four bytes each of more pixels than this do not fit one array in every runtime. */
const MOST_PIXELS = 500e6;
const NO_GAIN: Gain = () => [1, 1, 1];

/**
 * Draws each layout as a panorama at the resolution of its canvas.
 *
 * @example
 * layouts.pipe(stitch({ blend: linearBlend(), crop: false }), writePanorama('pano.png'));
 */
export function stitch({
  crop = true,
  pin = [],
  exposure = matchExposure(),
  seams = graphCutSeams(),
  blend = multiBandBlend(),
  maxPixels = 150e6,
  maxSide = 65_500,
  ...reporting
}: StitchOptions = {}): OperatorFunction<Layout, Panorama> {
  checkRange('maxPixels', maxPixels, 1);
  checkRange('maxSide', maxSide, 1);
  checkCrop(crop);
  const parts = { pin, exposure, seams, blend };
  const limits = { maxPixels: Math.min(maxPixels, MOST_PIXELS), maxSide };
  return createStage(async function* (layouts, signal) {
    for await (const layout of layouts) {
      checkLayout(layout);
      const fitted = fitCanvas(layout, limits, reporting);
      const trimmed = typeof crop === 'object' ? trimTo(fitted, crop) : crop ? trimCanvas(fitted) : fitted;
      const { picture, layout: drawn, preview, owners } = await composite(trimmed, parts, reporting, signal);
      const clean = crop === true ? cropOf(picture, drawn) : undefined;
      if (crop === true && !clean) {
        reporting.onWarning?.('The panorama was left uncropped, because any clean rectangle would lose most of it.');
      }
      const columns = typeof crop === 'object' && wrapsRound(drawn) ? crop : { x: 0, width: drawn.width };
      const kept = clean ?? { x: columns.x, y: 0, width: columns.width, height: drawn.height };
      yield {
        picture: cropInPlace(picture, kept),
        layout: cropCanvas(drawn, kept),
        frameMap: mapFrames(preview, owners, drawn, kept),
      };
    }
  });
}

/** Goes through the frames twice: to decide everything on a small preview, and to draw. */
async function composite(
  layout: Layout,
  parts: Parts,
  { onProgress }: Reporting,
  signal: AbortSignal,
): Promise<Panorama & { preview: Preview; owners: Int32Array }> {
  const { placements } = layout;
  const order = risingOrder(placements.map(({ frame }) => frame));
  const sources = new Sources(signal);
  const total = 2 * order.length;
  let done = 0;

  const size = previewSize(layout);
  const layers = new Array<Layer>(order.length);
  for (const i of order) {
    const layer = drawLayer(await sources.borrow(placements[i]), placements[i], layout, size);
    layers[i] = { ...layer, penalty: placements[i].penalty, pinned: parts.pin.includes(layer.frame.index) };
    onProgress?.({ step: 'blending', done: ++done, total });
  }
  const preview = { ...size, wraps: wrapsRound(layout), layers };
  const { gains, owners, blend } = decide(preview, parts);

  const compositor = new Compositor(layout, preview, blend);
  for (const i of order) {
    if (compositor.needs(i)) {
      const picture = await sources.take(placements[i]);
      compositor.draw(i, picture, warpFrom(picture, placements[i]), gains[i]);
    }
    onProgress?.({ step: 'blending', done: ++done, total });
  }
  const drawn = placements.filter((_, i) => blend.weights[i].some((weight) => weight > 0));
  return { picture: compositor.picture, layout: { ...layout, placements: drawn }, preview, owners };
}

/** Runs the swappable parts. They may be a user's, so the size of what they return is checked. */
function decide(raw: Preview, parts: Parts): { gains: readonly Gain[]; owners: Int32Array; blend: Blend } {
  const { width, height, layers } = raw;
  const gains = parts.exposure ? parts.exposure(raw) : layers.map(() => NO_GAIN);
  checkCount('exposure', 'gains, one a layer,', gains, layers.length);
  const preview = parts.exposure ? { ...raw, layers: layers.map((layer, i) => applyGain(layer, gains[i])) } : raw;
  const owners = parts.seams(preview);
  checkCount('seams', 'owners, one a pixel,', owners, width * height);
  const blend = parts.blend(preview, owners);
  checkCount('blend', 'arrays of weights, one a layer,', blend.weights, layers.length);
  layers.forEach(({ depth }, i) => checkCount('blend', `weights of layer ${i}`, blend.weights[i], depth.length));
  if (blend.offsets) checkCount('blend', 'offsets, four a pixel,', blend.offsets, 4 * width * height);
  return { gains, owners, blend };
}

function checkCount(option: string, what: string, { length }: ArrayLike<unknown>, expected: number): void {
  if (length !== expected) throw invalidOption(option, `${expected} ${what} as the result`, length);
}
