import { project, sensorWarp, unproject } from '@rollstitch/camera';
import {
  centreOf,
  clamp,
  createGrid,
  displacementWarp,
  distance,
  longerSide,
  Matches,
  outlineOf,
  sampleGrid,
} from '@rollstitch/core';
import type { Frame, Point, PointMap, Warp } from '@rollstitch/core';
import {
  advance,
  dot,
  IDENTITY_MATRIX,
  multiply,
  normalised,
  transform,
  transpose,
  type Matrix3,
  type Vector3,
} from '@rollstitch/math';
import type { TreeNode } from '../pair-forest.ts';
import type { View } from '../views/view.ts';
import { mapThroughLinks } from './chain.ts';
import { fewOf, turnBetween, type Lenses } from './self-calibrate.ts';

/** A frame in a chain of rays. Its view is `local`, and then the `rigid` one. */
export interface ChainedView extends View {
  /** Turns the axes of the stored picture into the scene's. */
  readonly rotation: Matrix3;
  /** The view through the lens and the rotation alone. */
  readonly rigid: View;
  /** What the pairs' warps add to that, within the frame. */
  readonly local: Warp;
}

/**
 * Beyond what a frame shares with those before it, its local warp fades over this share of its longer side. Longer
 * hides the fading better, but trusts a pair's warp further from its matches, and lets errors add up along the chain.
 */
const FADE_SHARE = 0.25;
/** As a share of the longer side: a pair's warp that strays further from the rotation is nearing its horizon. */
const MOST_SHIFT = 0.15;
/** A frame's say in straightening is a Gaussian round its centre, with this standard deviation as a share of its sides. */
const SIGMA = 0.15;

/**
 * Concatenation for a canvas that is not a plane. Each pixel takes the ray of the pixel that its pair's warp carries
 * it to, so the frames meet exactly as the method aligns them.
 *
 * @param ownPicture The warp from a frame to the picture that a turning pinhole would have taken.
 * @param cells Mesh cells along a frame's longer side.
 */
export function* chainRays(
  tree: readonly TreeNode[],
  lensOf: Lenses,
  ownPicture: (frame: Frame) => Warp,
  cells: number,
): Generator<ChainedView> {
  const placed = new Map<number, ChainedView>();
  for (const node of tree) {
    const { frame, inward } = node;
    const own = ownPicture(frame).forward;
    const parent = inward && placed.get(inward.other.index);
    let rotation = IDENTITY_MATRIX;
    if (parent) {
      const inliers = fewOf(inward.pair.to.index === frame.index ? inward.inliers : inward.inliers.reversed());
      const shared = Array.from(inliers, ({ x1, y1, x2, y2 }) => {
        const [there, here] = [parent.local.forward({ x: x1, y: y1 }), own({ x: x2, y: y2 })];
        return { x1: there.x, y1: there.y, x2: here.x, y2: here.y };
      }).filter(({ x1, x2 }) => Number.isFinite(x1 + x2));
      rotation = multiply(parent.rotation, turnBetween(lensOf, parent.frame, frame, Matches.from(shared)));
    }
    const rigid = rigidView(frame, lensOf, rotation);
    const view = withLocal({ rotation, rigid }, followLinks(node, rigid, own, placed), cells);
    placed.set(frame.index, view);
    yield view;
  }
}

/** Where a frame's pixels belong in its rigid view: with the placed frames where it overlaps them, and else at `own`. */
function followLinks(node: TreeNode, rigid: View, own: PointMap, placed: ReadonlyMap<number, View>): PointMap {
  const chained =
    node.inward &&
    mapThroughLinks(node, node.inward, ({ index }) => {
      const other = placed.get(index);
      return other && ((pixel) => rigid.toPixel(other.toRay(pixel)));
    });
  if (!chained) return own;
  const side = longerSide(node.frame);
  const neighbours = node.links.flatMap(({ other }) => placed.get(other.index) ?? []);
  return (pixel) => {
    const home = own(pixel);
    const ray = rigid.toRay(home);
    const outside = Math.min(...neighbours.map((other) => distanceOutside(other.frame, other.toPixel(ray))));
    const fade = Math.max(0, 1 - outside / (FADE_SHARE * side)) ** 2;
    const target = fade > 0 ? chained(pixel) : home;
    const share = fade * Math.min(1, (MOST_SHIFT * side) / distance(home, target));
    return share > 0 ? { x: home.x + share * (target.x - home.x), y: home.y + share * (target.y - home.y) } : home;
  };
}

function distanceOutside({ width, height }: Frame, { x, y }: Point): number {
  return Number.isNaN(x) ? Infinity : Math.hypot(x - clamp(x, 0, width - 1), y - clamp(y, 0, height - 1));
}

/**
 * A view with the bending of a long chain taken out, as `straighten` does on a plane: each ray moves to where the
 * frames that look straight at it would put it if they were not bent.
 *
 * @param guides Frames along the chain that have a say.
 */
export function straightenView(
  view: ChainedView,
  guides: readonly ChainedView[],
  ownPicture: (frame: Frame) => Warp,
  cells: number,
): ChainedView {
  // Only those reached without leaving the view count: the two ends of a full circle are not aligned.
  const reach = dot(axisOf(view), normalised(view.toRay(outlineOf(view.frame, 1)[0])));
  const isFar = (guide: ChainedView): boolean => dot(axisOf(guide), axisOf(view)) < 2 * reach * reach - 1;
  const { index } = view.frame;
  const first = guides.findLastIndex((guide) => guide.frame.index < index && isFar(guide)) + 1;
  const end = guides.findIndex((guide) => guide.frame.index > index && isFar(guide));
  const near = guides.slice(first, end < 0 ? undefined : end).map((guide) => ({ guide, own: ownPicture(guide.frame) }));
  const straightened: PointMap = (pixel) => {
    const ray = view.toRay(pixel);
    let sum: Vector3 = [0, 0, 0];
    for (const { guide, own } of near) {
      const { frame } = guide;
      const [seen, centre] = [guide.toPixel(ray), centreOf(frame)];
      const squaredOffset = ((seen.x - centre.x) / frame.width) ** 2 + ((seen.y - centre.y) / frame.height) ** 2;
      const unbent = squaredOffset < 1 && normalised(guide.rigid.toRay(own.forward(seen)));
      if (unbent && Number.isFinite(unbent[0])) sum = advance(sum, unbent, Math.exp(-squaredOffset / (2 * SIGMA ** 2)));
    }
    return view.rigid.toPixel(dot(sum, sum) > 0 ? normalised(sum) : ray);
  };
  return withLocal(view, straightened, cells);
}

/** The direction in which a view looks. */
export function axisOf({ rotation }: ChainedView): Vector3 {
  return [rotation[2], rotation[5], rotation[8]];
}

function rigidView(frame: Frame, lensOf: Lenses, rotation: Matrix3): View {
  const [lens, sensor, back] = [lensOf(frame), sensorWarp(frame), transpose(rotation)];
  return {
    frame,
    toRay: (pixel) => transform(rotation, unproject(lens, sensor.forward(pixel))),
    toPixel: (ray) => sensor.inverse(project(lens, transform(back, ray))),
  };
}

/** Stores a map as a mesh, so that a frame costs the same however long the chain behind it. */
function withLocal(
  { rotation, rigid }: Pick<ChainedView, 'rotation' | 'rigid'>,
  map: PointMap,
  cells: number,
): ChainedView {
  const { frame } = rigid;
  const shifts = createGrid(frame, longerSide(frame) / cells, (vertex) => {
    const { x, y } = map(vertex);
    return { x: x - vertex.x || 0, y: y - vertex.y || 0 };
  });
  const local = displacementWarp((point) => sampleGrid(shifts, point));
  return {
    frame,
    rotation,
    rigid,
    local,
    toRay: (pixel) => rigid.toRay(local.forward(pixel)),
    toPixel: (ray) => local.inverse(rigid.toPixel(ray)),
  };
}
