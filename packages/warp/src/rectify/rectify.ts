import { loadDeep } from '@rollstitch/core';
import type { Correction, CorrectionWarps, DeepPicture, Frame, Picture, RectifiedFrame } from '@rollstitch/core';
import { checkChoice, checkRange, pooled, threadCount } from '@rollstitch/core/internal';
import { map, mergeMap, pipe, toArray, type OperatorFunction } from 'rxjs';
import { inFormatOf } from './border-fill.ts';
import { planBorder } from './border-plan.ts';
import { drawUnderGraphics, type Load } from './burnt-in.ts';
import { drawFrame, type DrawingJob } from './draw.ts';
import { loadInOrder } from '../load-in-order.ts';
import { sampleWarp } from '../mesh.ts';
import { remap } from '../remap.ts';
import { zoomCorrection, zoomHidingBorders } from './zoom.ts';

/** What can stand where a frame saw nothing. */
export const BORDERS = ['fill', 'crop', 'black'] as const;

/** Of two threads the encoder keeps one busy, and a worker would only add its start and its copies to the work. */
const POOL_FROM_THREADS = 3;

const drawInPool = pooled(
  (job: DrawingJob) => drawFrame(job),
  (Worker) => new Worker(new URL('./draw.worker.js', import.meta.url), { type: 'module' }),
);

/** Options of {@link rectify}. */
export interface RectifyOptions {
  /** `fill` from neighbouring frames, `crop` by one steady zoom for the whole clip, or `black`. Default `fill`. */
  readonly border?: (typeof BORDERS)[number];
  /** The most that `crop` may magnify. What still shows is filled. Default 1.25. */
  readonly maxCropZoom?: number;
}

/**
 * Turns each correction into a frame of the same size whose pixels are drawn when it is loaded.
 * With `crop` it waits for the whole clip, to choose the zoom.
 *
 * @example
 * corrections.pipe(rectify({ border: 'crop' }), writeVideo('out.mp4'));
 */
export function rectify({ border = 'fill', maxCropZoom = 1.25 }: RectifyOptions = {}): OperatorFunction<
  Correction,
  RectifiedFrame
> {
  checkChoice('border', border, BORDERS);
  checkRange('maxCropZoom', maxCropZoom, 1, 4);
  if (border !== 'crop')
    return map((correction) => rectifiedFrame(correction, border === 'fill' ? drawFilled : drawAlone));
  return pipe(
    toArray(),
    mergeMap((corrections) => {
      const zoom = zoomHidingBorders(corrections, maxCropZoom);
      return corrections.map((correction) => rectifiedFrame(zoomCorrection(correction, zoom), drawFilled, zoom));
    }),
  );
}

function rectifiedFrame(correction: Correction, draw: typeof drawFilled, zoom = 1): RectifiedFrame {
  const { frame } = correction;
  const refine = async (signal?: AbortSignal): Promise<CorrectionWarps> =>
    (await correction.refine?.(signal)) ?? correction;
  const drawAll = <P extends Picture | DeepPicture>(
    warps: CorrectionWarps,
    signal: AbortSignal | undefined,
    load: Load<P>,
  ): Promise<P> => drawUnderGraphics(correction, load, (scenery) => draw(frame, warps, scenery), signal);
  const load = async (signal?: AbortSignal): Promise<Picture> =>
    drawAll(await refine(signal), signal, async (frames) => {
      const pictures = await loadInOrder(frames, (each) => each.load(signal));
      return pictures.map((picture) => inFormatOf(pictures[0], picture));
    });
  const deep = async (signal?: AbortSignal): Promise<DeepPicture> => {
    const { warp, neighbours, blends } = await refine(signal);
    const isDeep = (other: { readonly frame: Frame }): boolean => other.frame.load.deep !== undefined;
    const warps = { warp, neighbours: neighbours.filter(isDeep), blends: blends?.filter(isDeep) };
    return drawAll(warps, signal, (frames) =>
      loadInOrder(frames, (each) => loadDeep(each, signal) as Promise<DeepPicture>),
    );
  };
  return {
    ...frame,
    ...(frame.focalPx !== undefined && { focalPx: zoom * frame.focalPx }),
    correction,
    load: frame.load.deep ? Object.assign(load, { deep }) : load,
  };
}

async function drawAlone<P extends Picture | DeepPicture>(
  frame: Frame,
  { warp }: CorrectionWarps,
  load: Load<P>,
): Promise<P> {
  const [picture] = await load([frame]);
  return remap(picture, warp, frame, { outside: 'black' }).picture;
}

async function drawFilled<P extends Picture | DeepPicture>(
  frame: Frame,
  { warp, neighbours, blends = [] }: CorrectionWarps,
  load: Load<P>,
): Promise<P> {
  const mesh = sampleWarp(warp, { x: 0, y: 0, width: frame.width, height: frame.height }, frame);
  const plan = planBorder(mesh, neighbours);
  const [picture, ...others] = await load([frame, ...[...blends, ...plan.fillers].map((other) => other.frame)]);
  const job = {
    picture,
    mesh,
    blends: blends.map(({ flow, shares }, i) => ({ flow, shares, picture: others[i] })),
    border: { ...plan, fillers: plan.fillers.map(({ meshes }, i) => ({ meshes, picture: others[blends.length + i] })) },
  };
  return threadCount() >= POOL_FROM_THREADS ? (drawInPool(job) as Promise<P>) : drawFrame(job);
}
