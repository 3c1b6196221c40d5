import { loadGrey, longerSide, resizeWarp, type Matrix3, type Point } from '@rollstitch/core';
import { cross, IDENTITY_MATRIX, NormalEquations, normalised, rotationMatrix, type Vector3 } from '@rollstitch/math';
import type { View } from '../views/view.ts';
import { findEdges } from './edges.ts';
import { boundsOn, union } from './field-of-view.ts';
import { DEGREE, SURFACES } from './surface.ts';

/** An edge that may be vertical. If so, true down lies in the plane through it and the camera. */
interface Sighting {
  /** Of that plane, one long. */
  readonly normal: Vector3;
  /** The band of longitude that it lies in. */
  readonly band: number;
}

interface Upright extends Pick<Sighting, 'normal'> {
  readonly weight: number;
}

/** True down as (x, 1, y) in the views' axes: about the roll and the tilt that are left, in radians. */
type Lean = Point;

const WORKING_SIDE_PX = 800;
const MOST_VIEWS = 6;
/** How far the camera's path may have misjudged down, and how far a vertical edge is measured from true. */
const [MOST_LEAN, EDGE_ERROR] = [8 * DEGREE, DEGREE];
/** The edges in a band of longitude this wide weigh 1 at most, so that one leaning pole does not decide. */
const BAND = 2 * DEGREE;
const EDGES_OF_A_FULL_BAND = 6;
/** The edges that agree must be this share of all. Tree trunks agree far less than buildings. */
const LEAST_SHARE = 0.5;
/**
 * How closely edges must agree, what they must weigh, and how many times more than those that are upright already.
 * Parallax scatters even a building's edges, so a loose agreement will do if it is clearly on another direction.
 */
const TESTS = [
  { error: EDGE_ERROR, weight: 3, gain: 0 },
  { error: 2.5 * EDGE_ERROR, weight: 6, gain: 1.5 },
];
const NO_LEAN: Lean = { x: 0, y: 0 };
/** The weight that holds the camera's own estimate, where the edges leave the tilt open. */
const PRIOR_WEIGHT = 0.05;
/** In half sides: the width of a band on a mosaic. */
const MOSAIC_BAND = 0.06;
/** The share of a strip's breadth that levelling may cost its crop. */
const MOST_LOSS = 0.3;

/** The rotation of roughly level views that makes the vertical edges in their pictures stand upright, if they agree. */
export async function plumb(views: readonly View[], signal: AbortSignal): Promise<Matrix3> {
  const sightings = (await edgesIn(views, signal)).map(([start, end]) => ({
    normal: normalised(cross(start, end)),
    band: Math.floor(Math.atan2(start[0], start[2]) / BAND),
  }));
  const { lean } = findLean(sightings);
  return rotationMatrix([-lean.y, 0, lean.x]);
}

/** The roll of a roughly level mosaic that makes its edges horizontal or vertical, whichever agree better. */
export async function square(views: readonly View[], signal: AbortSignal): Promise<Matrix3> {
  const edges = (await edgesIn(views, signal)).map((rays) => rays.map((ray) => SURFACES.plane.project(ray, 0)));
  const [vertical, horizontal] = [false, true].map((lies) =>
    findLean(
      edges.map(([start, end]) => {
        const [x, y] = [end.x - start.x, end.y - start.y];
        return { normal: normalised(lies ? [x, y, 0] : [y, -x, 0]), band: Math.floor(start.x / MOSAIC_BAND) };
      }),
    ),
  );
  const { left, right, top, bottom } = union(views.map((view) => boundsOn(SURFACES.plane, view, 0)));
  const most = MOST_LOSS * Math.min((right - left) / (bottom - top), (bottom - top) / (right - left));
  const roll = (vertical.support > horizontal.support ? vertical : horizontal).lean.x;
  return Math.abs(roll) < most ? rotationMatrix([0, 0, roll]) : IDENTITY_MATRIX;
}

/** The rays through both ends of each edge in a few of the views. */
async function edgesIn(views: readonly View[], signal: AbortSignal): Promise<Vector3[][]> {
  const step = Math.ceil(views.length / MOST_VIEWS);
  const edges: Vector3[][] = [];
  for (const { frame, toRay } of views.filter((_, i) => i % step === 0)) {
    const factor = Math.min(Math.ceil(longerSide(frame) / WORKING_SIDE_PX), frame.width, frame.height);
    const toFrame = resizeWarp(factor).forward;
    for (const { centre, direction } of findEdges(await loadGrey(frame, factor, signal))) {
      edges.push([centre, { x: centre.x + direction.x, y: centre.y + direction.y }].map(toFrame).map(toRay));
    }
  }
  return edges;
}

/** None unless many of the sightings that may be vertical agree, in several places. */
function findLean(sightings: readonly Sighting[]): { lean: Lean; support: number } {
  const uprights = weigh(sightings.filter(({ normal }) => Math.abs(normal[1]) < MOST_LEAN));
  const total = uprights.reduce((sum, { weight }) => sum + weight, 0);
  for (const { error, weight, gain } of TESTS) {
    const lean = refine(uprights, search(uprights, error), error);
    const support = supportOf(uprights, lean, error);
    if (support >= Math.max(weight, LEAST_SHARE * total, gain * supportOf(uprights, NO_LEAN, error)))
      return { lean, support };
  }
  return { lean: NO_LEAN, support: 0 };
}

function weigh(sightings: readonly Sighting[]): Upright[] {
  const counts = new Map<number, number>();
  for (const { band } of sightings) counts.set(band, (counts.get(band) ?? 0) + 1);
  return sightings.map(({ normal, band }) => ({
    normal,
    weight: 1 / Math.max(counts.get(band) ?? 0, EDGES_OF_A_FULL_BAND),
  }));
}

/** From 1 for an edge that is vertical under a lean, to 0 for one that misses by twice its error. */
function agreement({ normal }: Upright, { x, y }: Lean, error: number): number {
  const miss = (normal[0] * x + normal[1] + normal[2] * y) / (2 * error);
  return Math.max(0, 1 - miss * miss) ** 2;
}

function supportOf(uprights: readonly Upright[], lean: Lean, error: number): number {
  return uprights.reduce((sum, upright) => sum + upright.weight * agreement(upright, lean, error), 0);
}

function search(uprights: readonly Upright[], error: number): Lean {
  let best = { lean: NO_LEAN, support: 0 };
  for (let x = -MOST_LEAN; x <= MOST_LEAN; x += EDGE_ERROR) {
    for (let y = -MOST_LEAN; y <= MOST_LEAN; y += EDGE_ERROR) {
      const support = supportOf(uprights, { x, y }, error);
      if (support > best.support) best = { lean: { x, y }, support };
    }
  }
  return best.lean;
}

/** Iteratively reweighted least squares. */
function refine(uprights: readonly Upright[], lean: Lean, error: number): Lean {
  for (let round = 0; round < 10; round++) {
    const equations = new NormalEquations(2);
    for (const unknown of [0, 1]) equations.add(unknown, unknown, PRIOR_WEIGHT);
    for (const upright of uprights) {
      const [x, y, z] = upright.normal;
      equations.addEquation([0, 1], [x, z], -y, upright.weight * agreement(upright, lean, error));
    }
    const [x, y] = equations.solve() ?? [0, 0];
    lean = { x, y };
  }
  return lean;
}
