import { composeWarps, invertWarp, longerSide, NOWHERE, scanClock } from '@rollstitch/core';
import type { AlignedPair, Correction, Fit, RectifyingMotion, Warp } from '@rollstitch/core';
import { referenceTime } from '@rollstitch/core/internal';
import type { OperatorFunction } from 'rxjs';
import { correctEachFrame, type CorrectPairsOptions } from '../correct-pairs.ts';
import { calibrate, denseFit, fitEach, latticeOf, type DenseOptions, type DensePair } from '../dense-pair.ts';
import { fitEgoMotion } from '../diffsfm/depth-motion.ts';
import { labelLayers } from './label-layers.ts';
import { isHidden, layerView, warpBetween, type Layers, type LayerView } from './layer-views.ts';
import { fitLayeredScene, nearestLayer } from './layered-scene.ts';

type Pair = AlignedPair<RectifyingMotion>;

/** A motion with the layers behind it. Frames are counted from the pair's first. */
interface LayeredMotion extends RectifyingMotion {
  readonly layers: Layers;
  /** The view of a frame, or that of a global shutter at a moment of its readout. */
  readonly viewOf: (frame: number, moment?: number) => LayerView;
}

/** As a share of the longer side: how far the flow may lie from a layer's. Tighter gives more, and thinner, layers. */
const THRESHOLD_SHARE = 0.001;
const OPPOSITE = { down: 'up', up: 'down', right: 'left', left: 'right' } as const;

/**
 * The layers of Vasu et al., "Occlusion-aware rolling shutter rectification of 3D scenes" (2018): from dense flow, the
 * poses at key scanlines, a few planes, and a mask for each. The pair's motion gives the readout and starts the flow.
 *
 * @example
 * pairs.pipe(estimateMotion(rsConstVel({ readoutRatio: 0.8 })), fitLayers({ flow: denseFlow }));
 */
export function fitLayers(options: DenseOptions): OperatorFunction<Pair, Pair> {
  return fitEach(denseFit(options, fitLayeredMotion));
}

/**
 * Rectifies each frame layer by layer. What a nearer layer hid from the frame comes from a frame that saw it.
 * The layers are found when the frame is drawn.
 *
 * @example
 * pairs.pipe(estimateMotion(rsConstVel({ readoutRatio: 0.8 })), correctLayers({ flow: denseFlow }), rectify());
 */
export function correctLayers(options: DenseOptions & CorrectPairsOptions): OperatorFunction<Pair, Correction> {
  const densify = denseFit(options, fitLayeredMotion);
  return correctEachFrame(options, (surroundings, reference, sparse) => async (signal) => {
    // The masks must be the frame's own. Where it only ends a pair, that pair is played backward.
    const backward = !surroundings.after.at(0)?.fit.ok;
    const { to, fit } = await densify(backward ? reversed(surroundings.before[0]) : surroundings.after[0], signal);
    if (!fit.ok) return sparse;
    const { layers, viewOf, readout } = fit.motion;
    const { frame } = surroundings;
    const moment = referenceTime(readout, reference);
    const target = viewOf(0, backward ? readout.ratio - moment : moment);
    const own = warpBetween(layers, viewOf(0), target);
    const visiblePart = (view: LayerView, warp: Warp): Warp => ({
      ...warp,
      inverse: (point) => (isHidden(layers, view, target, point) ? NOWHERE : warp.inverse(point)),
    });
    const neighbours = sparse.neighbours.map(({ frame: other, warp }) => {
      const view = viewOf((other.index - frame.index) / (to.index - frame.index));
      // Beyond the pair the poses are extrapolated: good enough to tell what is hidden, but not to draw by.
      const whole =
        other.index === to.index ? warpBetween(layers, view, target) : composeWarps(warp, invertWarp(sparse.warp), own);
      return { frame: other, warp: visiblePart(view, whole) };
    });
    // What no frame saw is left to the frame's own layers, drawn over the hole.
    return { warp: visiblePart(viewOf(0), own), neighbours: [...neighbours, { frame, warp: own }] };
  });
}

/** Fits layers to a pair's flow. */
export function fitLayeredMotion(pair: DensePair, seed: number): Fit<LayeredMotion> {
  const { size, readout, focalPx } = pair;
  const lattice = latticeOf(pair);
  const atStart = calibrate(lattice, pair);
  const samples = {
    ...atStart,
    x: atStart.x.map((x, i) => x + atStart.u[i] / 2),
    y: atStart.y.map((y, i) => y + atStart.v[i] / 2),
  };
  const start = fitEgoMotion(samples, pair, seed);
  if (!start) return { ok: false, reason: 'the flow fits no motion of a camera' };
  const threshold = (THRESHOLD_SHARE * longerSide(size)) / focalPx;
  const scene = fitLayeredScene(samples, start.model, threshold, seed);

  const clock = scanClock(readout, size);
  const known = { size, focalPx, clock, scene };
  const views = new Map<string, LayerView>();
  const viewOf: LayeredMotion['viewOf'] = (frame, moment) => {
    const key = `${frame} ${moment}`;
    const shutter = moment === undefined ? clock : { perX: 0, perY: 0, offset: moment };
    const view = views.get(key) ?? layerView(known, { ...shutter, offset: shutter.offset + frame });
    views.set(key, view);
    return view;
  };
  const layers = { ...known, labels: labelLayers(pair, known, viewOf(1)) };
  const rectifyingWarp: RectifyingMotion['rectifyingWarp'] = (frame, reference) =>
    warpBetween(
      layers,
      viewOf(Number(frame === 'to')),
      viewOf(Number(frame === 'to'), referenceTime(readout, reference)),
    );
  return {
    ok: true,
    motion: { readout, warp: warpBetween(layers, viewOf(0), viewOf(1)), rectifyingWarp, layers, viewOf },
    inliers: lattice.filter((_, i) => nearestLayer(samples, i, scene).squaredError <= (3 * threshold) ** 2),
  };
}

/** The pair with time running backward, which also turns the readout round. */
function reversed({ from, to, matches, fit }: Pair): Pair {
  if (!fit.ok) return { from, to, matches, fit };
  const { warp, readout } = fit.motion;
  const motion = {
    ...fit.motion,
    warp: invertWarp(warp),
    readout: { ...readout, direction: OPPOSITE[readout.direction] },
  };
  return { from: to, to: from, matches: matches.reversed(), fit: { ...fit, motion } };
}
