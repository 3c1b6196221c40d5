import { createStage, toRgba, type Layout, type Panorama, type Rect, type Reporting } from '@rollstitch/core';
import { checkRange } from '@rollstitch/core/internal';
import type { OperatorFunction } from 'rxjs';
import { risingOrder } from '../load-in-order.ts';
import { checkLayout, cropCanvas, fitCanvas } from './canvas.ts';
import { Compositor } from './compositor.ts';
import { matchExposure } from './exposure.ts';
import { mapFrames } from './frame-map.ts';
import { finish, type Pictures } from './framing/finish.ts';
import { checkCrop, frameCanvas, wholeOf, type Framing } from './framing/frame-canvas.ts';
import { fuse } from './fusion/fuse.ts';
import { multiBandBlend } from './multi-band-blend.ts';
import { planPanorama, type Parts, type Plan } from './plan.ts';
import type { Blender, ExposureCompensator, SeamFinder } from './preview.ts';
import { graphCutSeams } from './seams.ts';
import { Sources, warpFrom } from './source.ts';
import { othersBeside } from './views.ts';

/** Options of {@link stitch}. */
export interface StitchOptions extends Reporting {
  /**
   * `clean` crops to the largest rectangle without a gap. So does `true`, the default, but where that would lose much
   * it keeps a larger one and fills in its small gaps. `false` keeps the whole canvas, transparent where no frame
   * shows. A rectangle keeps that part of the whole canvas.
   */
  readonly crop?: boolean | 'clean' | Rect;
  /** Whether to keep only what stands still, wherever most frames agree on it. Default false. */
  readonly removeMovers?: boolean;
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

/** Four bytes each of more pixels than this do not fit one array in every runtime. */
const MOST_PIXELS = 500e6;

/**
 * Draws each layout as a panorama at the resolution of its canvas.
 *
 * @example
 * layouts.pipe(stitch({ blend: linearBlend(), crop: false }), writePanorama('pano.png'));
 */
export function stitch({
  crop = true,
  removeMovers = false,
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
  const parts = { pin, exposure, seams, blend, removeMovers };
  const limits = { maxPixels: Math.min(maxPixels, MOST_PIXELS), maxSide };
  return createStage(async function* (layouts, signal) {
    for await (const layout of layouts) {
      checkLayout(layout);
      const framing = await frameCanvas(fitCanvas(layout, limits, reporting), crop, removeMovers, signal);
      const { pictures: whole, plan, drawn } = await render(framing, parts, reporting, signal);
      const { pictures, kept } = finish(whole, framing, reporting);
      yield { ...pictures, layout: cropCanvas(drawn, kept), frameMap: mapFrames(plan, drawn, kept) };
    }
  });
}

/** Decides everything on a small preview, draws the frames that it needs, and fuses others with them. */
async function render(
  { layout, standIns = [] }: Framing,
  parts: Parts,
  { onProgress }: Reporting,
  signal: AbortSignal,
): Promise<{ pictures: Pictures; plan: Plan; drawn: Layout }> {
  const sources = new Sources(signal);
  const added = (layout.others ?? []).filter(({ frame }) => standIns.includes(frame.index));
  const plan = await planPanorama(layout, added, parts, sources, (done, total) =>
    onProgress?.({ step: 'blending', done, total: 2 * total }),
  );
  const { placements, preview, gains, blend } = plan;
  const mayFuse = layout.others !== undefined && !sources.isDeep;

  const compositor = new Compositor(layout, preview, blend, sources.isDeep ? 'rgba16' : 'rgba');
  for (const [done, i] of risingOrder(placements.map(({ frame }) => frame)).entries()) {
    if (compositor.needs(i)) {
      const picture = await (mayFuse ? sources.borrow(placements[i]) : sources.take(placements[i]));
      compositor.draw(i, picture, warpFrom(picture, placements[i]), gains[i]);
    }
    onProgress?.({ step: 'blending', done: placements.length + done + 1, total: 2 * placements.length });
  }
  const picture = toRgba(compositor.picture);

  const shown = placements.filter((_, i) => blend.weights[i].some((weight) => weight > 0));
  if (layout.others) shown.sort((a, b) => a.frame.index - b.frame.index);
  const drawn = { ...layout, placements: shown };
  const pictures = { picture, ...(compositor.picture.format === 'rgba16' && { deep: compositor.picture }) };
  const others = mayFuse
    ? await fuse(
        picture,
        { ...drawn, others: othersBeside(layout, shown) },
        mapFrames(plan, layout, wholeOf(layout)),
        sources,
        onProgress,
      )
    : [];
  return { pictures, plan, drawn: { ...drawn, ...(layout.others && { others }) } };
}
