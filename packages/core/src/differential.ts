import { flowAt } from '@rollstitch/math';
import { invertFolding } from './displacement.ts';
import { centreOf, type Point, type Size } from './geometry.ts';
import type { RectifyingMotion } from './motion.ts';
import { poseUnit, type Pose } from './pose.ts';
import { referenceTime, scanClock, scanTime, type ReadoutEstimate, type ScanClock } from './readout.ts';
import { sampleGrid, type VectorGrid } from './vector-grid.ts';
import { invertMap, NOWHERE, type PointMap, type Warp } from './warp.ts';

/**
 * The rolling-shutter differential homography of Zhuang and Tran. Time runs in frame periods from the first scanline
 * of the first frame. A point seen at times t₁ and t₂ has moved by (β(t₂) − β(t₁)) times its flow (Eq. 11).
 */
export interface DifferentialModel {
  /** The size of both frames. */
  readonly size: Size;
  readonly readout: ReadoutEstimate;
  /** H with H₃₃ = 0: the change of pose between the frames' first scanlines. */
  readonly homography: Pose;
  /** k, above −2: by what share of the starting velocity the velocity grows in a frame period. */
  readonly acceleration: number;
  /** What a field adds to the flow of H, in pixels, over the first frame. */
  readonly localFlow?: VectorGrid;
}

/** The motion of a {@link DifferentialModel}. */
export interface DifferentialMotion extends RectifyingMotion {
  readonly model: DifferentialModel;
}

/** How often a rectified pixel is traced back to the first frame, to look up its local flow there. */
const TRACING_STEPS = 3;

/** β₁ and β₂ of Eqs. 7 and 8, as one function of time: how far the camera has come, with β(0) = 0 and β(1) = 1. */
export function betaAt(time: number, k: number): number {
  return (time * (2 + k * time)) / (2 + k);
}

/** The flow of a differential homography at each point, in pixels (Eq. 3). */
export function flowOf(h: Pose, size: Size): PointMap {
  const centre = centreOf(size);
  const unit = poseUnit(size);
  return (point) => {
    const { x, y } = flowAt(h, (point.x - centre.x) / unit, (point.y - centre.y) / unit);
    return { x: unit * x, y: unit * y };
  };
}

/** The frame-to-frame map (Eq. 17) and the rectifying maps (Eq. 18) of a model, each with its inverse. */
export function differentialMotion(model: DifferentialModel): DifferentialMotion {
  const { size, readout, acceleration, localFlow } = model;
  const clock = scanClock(readout, size);
  const clocks = { from: clock, to: { ...clock, offset: clock.offset + 1 } };
  const globalFlow = flowOf(model.homography, size);
  const fieldAt = (point: Point, inFirstFrame: Point): Point => {
    const flow = globalFlow(point);
    if (!localFlow) return flow;
    const local = sampleGrid(localFlow, inFirstFrame);
    return { x: flow.x + local.x, y: flow.y + local.y };
  };
  const invert = (map: PointMap): PointMap => (localFlow ? invertFolding(map) : invertMap(map));
  const detail = localFlow && { detailPx: localFlow.spacing };

  const forward: PointMap = (point) =>
    whereSeen(point, scanTime(clock, point), fieldAt(point, point), clocks.to, acceleration);

  const rectifyingWarp: RectifyingMotion['rectifyingWarp'] = (frame, reference): Warp => {
    const time = referenceTime(readout, reference) + (frame === 'to' ? 1 : 0);
    const inverse: PointMap = (point) => {
      let flow = globalFlow(point);
      for (let step = 0; localFlow && step < TRACING_STEPS; step++) {
        const inFirstFrame = whereSeen(point, time, flow, clocks.from, acceleration);
        flow = fieldAt(point, Number.isNaN(inFirstFrame.x) ? point : inFirstFrame);
      }
      return whereSeen(point, time, flow, clocks[frame], acceleration);
    };
    return { forward: invert(inverse), inverse, ...detail };
  };
  return { model, readout, warp: { forward, inverse: invert(forward), ...detail }, rectifyingWarp };
}

/** Where the shutter of `clock` meets a point that is at `point` at `time` and moves along `flow`. */
function whereSeen(point: Point, time: number, flow: Point, clock: ScanClock, k: number): Point {
  // The meeting time solves t = t₀ + drift · (β(t) − β(time)), which is a·t² − b·t + c = 0.
  const start = betaAt(time, k);
  const drift = clock.perX * flow.x + clock.perY * flow.y;
  const a = (drift * k) / (2 + k);
  const b = 1 - (drift * 2) / (2 + k);
  const c = scanTime(clock, point) - drift * start;
  // This is the root that tends to c / b as k → 0, in the form that does not cancel.
  const denominator = b + Math.sqrt(b * b - 4 * a * c);
  if (!(denominator > 0)) return NOWHERE;
  const progress = betaAt((2 * c) / denominator, k) - start;
  return { x: point.x + progress * flow.x, y: point.y + progress * flow.y };
}
