import {
  composeWarps,
  createGrid,
  displacementWarp,
  distance,
  homographyWarp,
  longerSide,
  Matches,
  median,
  sampleGrid,
} from '@rollstitch/core';
import type { Frame, Point, PointMap, Size, Warp } from '@rollstitch/core';
import { fitHomography } from '@rollstitch/math';
import type { Link, TreeNode } from '../pair-forest.ts';

/** The homography is fitted to a lattice of this many points each way. */
const LATTICE_POINTS = 7;
/** A mesh that moves nothing by this many pixels is dropped. */
const NEGLIGIBLE_PX = 0.01;
/** A second link counts only if it agrees with the first to this share of the longer side. */
const AGREEMENT_SHARE = 0.03;
/** How many of a link's inliers stand for where it can be trusted. */
const ANCHORS = 64;

/**
 * The warp of each frame of a tree onto the plane that `middle` takes its root to. Frames past the horizon have none.
 *
 * @param cells Mesh cells along a frame's longer side.
 */
export function* chainWarps(
  tree: readonly TreeNode[],
  middle: Warp,
  cells: number,
): Generator<[Frame, Warp | undefined]> {
  const placed = new Map<number, Warp>();
  for (const node of tree) {
    const map = node.inward
      ? mapThroughLinks(node, node.inward, ({ index }) => placed.get(index)?.forward)
      : middle.forward;
    const warp = map && flatten(map, node.frame, cells);
    if (warp) placed.set(node.frame.index, warp);
    yield [node.frame, warp];
  }
}

/**
 * A map, however long the chain behind it, as a mesh followed by a homography. That costs the same for every frame.
 * It also continues soundly beyond the frame, where a field has no matches and a rolling shutter no scanlines.
 */
function flatten(map: PointMap, size: Size, cells: number): Warp | undefined {
  const projective = closestHomography(size, map);
  if (!projective) return undefined;
  const shifts = createGrid(size, longerSide(size) / cells, (vertex) => {
    const { x, y } = projective.inverse(map(vertex));
    return { x: x - vertex.x, y: y - vertex.y };
  });
  if (!shifts.vectors.every(Number.isFinite)) return undefined;
  if (shifts.vectors.every((shift) => Math.abs(shift) < NEGLIGIBLE_PX)) return projective;
  const local = displacementWarp((point) => sampleGrid(shifts, point));
  return composeWarps({ ...local, detailPx: shifts.spacing }, projective);
}

/** The homography that comes closest to `map` over a picture, applied after `first`. */
export function closestHomography(size: Size, map: PointMap, first: PointMap = (point) => point): Warp | undefined {
  const lattice = Array.from({ length: LATTICE_POINTS ** 2 }, (_, i) => {
    const x = ((i % LATTICE_POINTS) * (size.width - 1)) / (LATTICE_POINTS - 1);
    const y = (Math.floor(i / LATTICE_POINTS) * (size.height - 1)) / (LATTICE_POINTS - 1);
    const [start, end] = [first({ x, y }), map({ x, y })];
    return { x1: start.x, y1: start.y, x2: end.x, y2: end.y };
  });
  const homography = fitHomography(Matches.from(lattice));
  return homography && homographyWarp(homography);
}

/**
 * Takes a frame to the plane through its inward link. A field can bend to fit several neighbours at once, so among
 * photos it also follows the frame's other links to placed ones, each where its inliers lie.
 *
 * @param placed The map to the plane of a frame that has one.
 */
export function mapThroughLinks(
  { frame, links }: TreeNode,
  inward: Link,
  placed: (frame: Frame) => PointMap | undefined,
): PointMap | undefined {
  const through = ({ other, warp }: Link): PointMap | undefined => {
    const onward = placed(other);
    return onward && ((point) => onward(warp.forward(point)));
  };
  const main = through(inward);
  const alternatives = links.filter((link) => link !== inward && placed(link.other));
  if (!main || inward.warp.detailPx === undefined || alternatives.length === 0) return main;
  const routes = [inward, ...alternatives].flatMap((link) => {
    const map = through(link) ?? main;
    const anchors = anchorsOf(link, frame);
    const disagreement = median(anchors.map((point) => distance(map(point), main(point))));
    return disagreement < AGREEMENT_SHARE * longerSide(frame) ? [{ map, anchors }] : [];
  });
  const softness = (longerSide(frame) / 8) ** 2;
  return (point) => {
    let [x, y, total] = [0, 0, 0];
    for (const { map, anchors } of routes) {
      const target = map(point);
      if (Number.isNaN(target.x)) continue;
      const weight = anchors.reduce((sum, anchor) => sum + (softness + distance(anchor, point) ** 2) ** -3, 0);
      [x, y, total] = [x + weight * target.x, y + weight * target.y, total + weight];
    }
    return { x: x / total, y: y / total };
  };
}

function anchorsOf({ pair, inliers }: Link, frame: Frame): Point[] {
  const count = Math.min(ANCHORS, inliers.length);
  return Array.from({ length: count }, (_, i) => {
    const { x1, y1, x2, y2 } = inliers.at(Math.floor((i * inliers.length) / count));
    return pair.from.index === frame.index ? { x: x1, y: y1 } : { x: x2, y: y2 };
  });
}
