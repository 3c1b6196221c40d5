import { invalidOption, type Layout, type Placement } from '@rollstitch/core';
import { risingOrder } from '../load-in-order.ts';
import { wrapsRound } from './canvas.ts';
import { applyGain, drawLayer, onPreview, previewSize } from './layers.ts';
import { hideMovers } from './movers.ts';
import type { Blend, Blender, ExposureCompensator, Gain, Layer, Preview, SeamFinder } from './preview.ts';
import { shrinkToCanvas, type SourcePicture, type Sources } from './source.ts';
import { besideKeyframes } from './stand-ins.ts';
import { chooseViews, othersBeside, tilesOf } from './views.ts';

/** What decides a panorama: the options of `stitch` with their defaults. */
export interface Parts {
  readonly pin: readonly number[];
  readonly exposure: ExposureCompensator | false;
  readonly seams: SeamFinder;
  readonly blend: Blender;
  readonly removeMovers: boolean;
}

/** All that is decided on the preview. The placements, its layers and the gains correspond. */
export interface Plan {
  readonly placements: readonly Placement[];
  readonly preview: Preview;
  readonly gains: readonly Gain[];
  readonly owners: Int32Array;
  readonly blend: Blend;
}

/** How many other frames vote on each point. More tell a slow passer-by from the scene, and take longer. */
const WITNESSES = 10;
/** They are counted in squares of this share of the canvas's shorter side. */
const WITNESS_TILE = 1 / 8;
const NO_GAIN: Gain = () => [1, 1, 1];

/** Draws the frames small and runs the swappable parts. They may be a user's, so what they return is checked. */
export async function planPanorama(
  layout: Layout,
  standIns: readonly Placement[],
  parts: Parts,
  sources: Sources,
  onProgress: (done: number, total: number) => void,
): Promise<Plan> {
  const witnesses = parts.removeMovers ? witnessesOf(layout, standIns) : [];
  const candidates = [...layout.placements, ...standIns, ...witnesses];
  const [keyCount, sureCount] = [layout.placements.length, candidates.length - witnesses.length];
  const size = previewSize(layout, candidates);
  const layers = new Array<Layer>(candidates.length);
  const raw = { ...size, wraps: wrapsRound(layout), layers };
  const layerOf = (picture: SourcePicture, placement: Placement): Layer => ({
    ...drawLayer(picture, placement, layout, size),
    penalty: placement.penalty,
    pinned: parts.pin.includes(placement.frame.index),
  });
  const order = risingOrder(candidates.map(({ frame }) => frame));
  let done = 0;
  for (const i of order.filter((position) => position < keyCount)) {
    layers[i] = layerOf(await sources.borrow(candidates[i]), candidates[i]);
    onProgress(++done, candidates.length);
  }
  const place = besideKeyframes({ ...raw, layers: layers.slice(0, keyCount) }, layout);
  for (const i of order.filter((position) => position >= keyCount)) {
    const whole = await (i < sureCount ? sources.borrow(candidates[i]) : sources.take(candidates[i]));
    const picture = shrinkToCanvas(whole, onPreview(candidates[i], layout, size));
    candidates[i] = place(candidates[i], layerOf(picture, candidates[i]));
    layers[i] = layerOf(picture, candidates[i]);
    onProgress(++done, candidates.length);
  }

  const gains = parts.exposure ? parts.exposure(raw) : layers.map(() => NO_GAIN);
  checkCount('exposure', 'gains, one a layer,', gains, layers.length);
  const exposed = parts.exposure ? layers.map((layer, i) => applyGain(layer, gains[i])) : layers;
  const depths = parts.removeMovers
    ? hideMovers({ ...raw, layers: exposed }, sureCount)
    : layers.map(({ depth }) => depth);
  const kept = [...depths.entries()];
  const preview = { ...raw, layers: kept.map(([i, depth]) => ({ ...exposed[i], depth })) };
  return {
    placements: kept.map(([i]) => candidates[i]),
    gains: kept.map(([i]) => gains[i]),
    preview,
    ...joinLayers(preview, parts),
  };
}

function witnessesOf(layout: Layout, standIns: readonly Placement[]): Placement[] {
  const tiles = tilesOf(layout, Math.ceil(WITNESS_TILE * Math.min(layout.width, layout.height)));
  return chooseViews(othersBeside(layout, standIns), layout, tiles, WITNESSES).map(({ placement }) => placement);
}

function joinLayers(preview: Preview, parts: Parts): Pick<Plan, 'owners' | 'blend'> {
  const { width, height, layers } = preview;
  const owners = parts.seams(preview);
  checkCount('seams', 'owners, one a pixel,', owners, width * height);
  const blend = parts.blend(preview, owners);
  checkCount('blend', 'arrays of weights, one a layer,', blend.weights, layers.length);
  layers.forEach(({ depth }, i) => checkCount('blend', `weights of layer ${i}`, blend.weights[i], depth.length));
  if (blend.offsets) checkCount('blend', 'offsets, four a pixel,', blend.offsets, 4 * width * height);
  return { owners, blend };
}

function checkCount(option: string, what: string, { length }: ArrayLike<unknown>, expected: number): void {
  if (length !== expected) throw invalidOption(option, `${expected} ${what} as the result`, length);
}
