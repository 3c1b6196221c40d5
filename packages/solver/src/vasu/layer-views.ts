import {
  centreOf,
  clamp,
  createGrid,
  displacementWarp,
  distance,
  longerSide,
  NOWHERE,
  sampleGrid,
  scanTime,
} from '@rollstitch/core';
import type { Point, PointMap, ScanClock, Size, Warp } from '@rollstitch/core';
import { inverseDepthOf, layerFlow, type LayeredScene } from './layered-scene.ts';

/** The layer of each vertex of a square mesh over the first frame. */
export interface Labels {
  readonly columns: number;
  readonly rows: number;
  readonly spacing: number;
  readonly layers: Uint8Array;
}

/** A scene as the first frame of a pair saw it. */
export interface Layers {
  readonly size: Size;
  readonly focalPx: number;
  /** The first frame's. */
  readonly clock: ScanClock;
  readonly scene: LayeredScene;
  readonly labels: Labels;
}

/** The scene as one shutter sees it: for each layer, the warp to its picture from the first frame. */
export type LayerView = readonly Warp[];

/** A layer's warp is smooth, and is kept at this many cells along the longer side. */
const CELLS = 32;
/** Steps toward the scanline that sees a point. Each gains a digit or so. */
const STEPS = 5;

/** The view of a shutter that exposes each pixel when `seenBy` says, in frame periods from the first frame's start. */
export function layerView({ size, focalPx, clock, scene }: Omit<Layers, 'labels'>, seenBy: ScanClock): LayerView {
  const centre = centreOf(size);
  const baked = (map: PointMap): PointMap => {
    const shifts = createGrid(size, longerSide(size) / CELLS, (vertex) => {
      const { x, y } = map(vertex);
      return { x: x - vertex.x || 0, y: y - vertex.y || 0 };
    });
    return displacementWarp((point) => sampleGrid(shifts, point)).forward;
  };
  return scene.planes.map((plane) => {
    const carry =
      (from: ScanClock, to: ScanClock): PointMap =>
      (start) => {
        let end = start;
        for (let step = 0; step < STEPS; step++) {
          const [x, y] = [((start.x + end.x) / 2 - centre.x) / focalPx, ((start.y + end.y) / 2 - centre.y) / focalPx];
          const flow = layerFlow(scene, plane, x, y, scanTime(from, start), scanTime(to, end));
          end = { x: start.x + focalPx * flow.x, y: start.y + focalPx * flow.y };
        }
        return end;
      };
    return { forward: baked(carry(clock, seenBy)), inverse: baked(carry(seenBy, clock)) };
  });
}

/** The layer at a point of the first frame. */
export function labelAt({ columns, rows, spacing, layers }: Labels, { x, y }: Point): number {
  return layers[clamp(Math.round(y / spacing), 0, rows - 1) * columns + clamp(Math.round(x / spacing), 0, columns - 1)];
}

/** How near a layer is at a point of the first frame. */
export function nearness({ size, focalPx, scene }: Layers, layer: number, { x, y }: Point): number {
  return inverseDepthOf(scene.planes[layer], (x - size.width / 2) / focalPx, (y - size.height / 2) / focalPx);
}

/**
 * Composites the layers at a point of a view: the nearest whose mask covers it wins. Where none does, the first frame
 * did not see the point, and it belongs to the farthest of the layers round it.
 */
export function layerSeen(layers: Layers, view: LayerView, point: Point): number {
  let [front, frontNearness, back, backNearness] = [-1, -Infinity, 0, Infinity];
  for (let layer = 0; layer < view.length; layer++) {
    const source = view[layer].inverse(point);
    const label = labelAt(layers.labels, source);
    const near = nearness(layers, label, source);
    if (label === layer && near > frontNearness) [front, frontNearness] = [layer, near];
    if (near < backNearness) [back, backNearness] = [label, near];
  }
  return front < 0 ? back : front;
}

/** The warp between two views, in which each point goes with the layer that is seen at it. */
export function warpBetween(layers: Layers, from: LayerView, to: LayerView): Warp {
  const across =
    (here: LayerView, there: LayerView): PointMap =>
    (point) => {
      if (Number.isNaN(point.x)) return NOWHERE;
      const layer = layerSeen(layers, here, point);
      return there[layer].forward(here[layer].inverse(point));
    };
  return { forward: across(from, to), inverse: across(to, from), detailPx: layers.labels.spacing };
}

/** Whether the scene at a point of the `target` view is hidden from the `source` view, which sees another layer there. */
export function isHidden(layers: Layers, source: LayerView, target: LayerView, point: Point): boolean {
  const inSource = (layer: number): Point => source[layer].forward(target[layer].inverse(point));
  const wanted = layerSeen(layers, target, point);
  const place = inSource(wanted);
  const seen = layerSeen(layers, source, place);
  // Where two layers meet without a step, either will do.
  return seen !== wanted && distance(inSource(seen), place) > layers.labels.spacing;
}
