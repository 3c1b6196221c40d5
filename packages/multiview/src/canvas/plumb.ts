import { loadGrey, longerSide, resizeWarp, type Point } from '@rollstitch/core';
import { cross, NormalEquations, normalised, rotationMatrix, type Vector3 } from '@rollstitch/math';
import { turned, type View } from '../views/view.ts';
import { findEdges } from './edges.ts';
import { DEGREE } from './surface.ts';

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
/** The edges that agree must weigh this much, and be this share of all. Tree trunks agree far less than buildings. */
const [LEAST_WEIGHT, LEAST_SHARE] = [3, 0.5];
/** The weight that holds the camera's own estimate, where the edges leave the tilt open. */
const PRIOR_WEIGHT = 0.05;

/**
 * Roughly level views, turned so that the vertical edges in their pictures stand upright.
 * They are left as they are unless many edges, in several places, agree.
 */
export async function plumb(views: readonly View[], signal: AbortSignal): Promise<readonly View[]> {
  const step = Math.ceil(views.length / MOST_VIEWS);
  const sightings: Sighting[] = [];
  for (const view of views.filter((_, i) => i % step === 0)) sightings.push(...(await sightEdges(view, signal)));
  const uprights = weigh(sightings);
  const lean = refine(uprights, search(uprights));
  const total = uprights.reduce((sum, { weight }) => sum + weight, 0);
  if (supportOf(uprights, lean) < Math.max(LEAST_WEIGHT, LEAST_SHARE * total)) return views;
  return turned(views, rotationMatrix([-lean.y, 0, lean.x]));
}

async function sightEdges({ frame, toRay }: View, signal: AbortSignal): Promise<Sighting[]> {
  const factor = Math.min(Math.ceil(longerSide(frame) / WORKING_SIDE_PX), frame.width, frame.height);
  const toFrame = resizeWarp(factor).forward;
  return findEdges(await loadGrey(frame, factor, signal)).flatMap(({ centre, direction }) => {
    const ray = toRay(toFrame(centre));
    const normal = normalised(cross(ray, toRay(toFrame({ x: centre.x + direction.x, y: centre.y + direction.y }))));
    return Math.abs(normal[1]) < MOST_LEAN ? { normal, band: Math.floor(Math.atan2(ray[0], ray[2]) / BAND) } : [];
  });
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
function agreement({ normal }: Upright, { x, y }: Lean): number {
  const miss = (normal[0] * x + normal[1] + normal[2] * y) / (2 * EDGE_ERROR);
  return Math.max(0, 1 - miss * miss) ** 2;
}

function supportOf(uprights: readonly Upright[], lean: Lean): number {
  return uprights.reduce((sum, upright) => sum + upright.weight * agreement(upright, lean), 0);
}

function search(uprights: readonly Upright[]): Lean {
  let best = { lean: { x: 0, y: 0 }, support: 0 };
  for (let x = -MOST_LEAN; x <= MOST_LEAN; x += EDGE_ERROR) {
    for (let y = -MOST_LEAN; y <= MOST_LEAN; y += EDGE_ERROR) {
      const support = supportOf(uprights, { x, y });
      if (support > best.support) best = { lean: { x, y }, support };
    }
  }
  return best.lean;
}

/** Iteratively reweighted least squares. */
function refine(uprights: readonly Upright[], lean: Lean): Lean {
  for (let round = 0; round < 10; round++) {
    const equations = new NormalEquations(2);
    for (const unknown of [0, 1]) equations.add(unknown, unknown, PRIOR_WEIGHT);
    for (const upright of uprights) {
      const [x, y, z] = upright.normal;
      equations.addEquation([0, 1], [x, z], -y, upright.weight * agreement(upright, lean));
    }
    const [x, y] = equations.solve() ?? [0, 0];
    lean = { x, y };
  }
  return lean;
}
