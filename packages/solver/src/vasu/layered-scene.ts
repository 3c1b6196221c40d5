import type { Point } from '@rollstitch/core';
import type { FlowSamples } from '@rollstitch/core/internal';
import {
  advance,
  cauchyLoss,
  coveringKnots,
  findConsensus,
  median,
  minimise,
  NormalEquations,
  splineWeights,
} from '@rollstitch/math';
import type { Knots, LeastSquaresProblem, Vector3 } from '@rollstitch/math';
import { travelFlow, turnFlow, type EgoMotion } from '../diffsfm/epipolar.ts';

/** The inverse depth of a plane at the calibrated point (x, y) is its product with (x, y, 1). */
export type Plane = Vector3;

/** A camera that moves past a few planes. Time is in frame periods, and lengths are in focal lengths. */
export interface LayeredScene {
  /** The key scanlines, as times. */
  readonly knots: Knots;
  /** The camera's travel and turn at each of them: six numbers. */
  readonly poses: Float64Array;
  readonly planes: readonly Plane[];
}

/** In frame periods. Closer key scanlines follow more shake, but two frames tell little of what happens within one. */
const KEY_SPACING = 0.5;
/** More layers follow a curved scene better, and cost a graph cut each. */
const MOST_LAYERS = 8;
/** A layer needs this share of the flow. Smaller finds thinner things, and also the flow's mistakes. */
const LEAST_SHARE = 0.015;
/** How firmly the camera's speed is held, as a multiple of the squared error: for a steady camera, and for a free one. */
const [STEADY, FREE] = [2e4, 1];
/**
 * With free planes, lens distortion or a wrong focal length easily passes for a change of speed, and that ruins the
 * rectification. So the free camera is believed only if it leaves at most this share of the steady one's error.
 */
const FREEDOM_GAIN = 0.2;
const [ROUNDS, ITERATIONS] = [2, 4];
const AXES: readonly Vector3[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

const weights = new Float64Array(4);

/** How far a plane's point moves from one time to another. `x` and `y` are halfway along its path. */
export function layerFlow(scene: LayeredScene, plane: Plane, x: number, y: number, start: number, end: number): Point {
  const { travel, turn } = poseChange(scene, start, end);
  const [line, turned, inverseDepth] = [travelFlow(travel, x, y), turnFlow(turn, x, y), inverseDepthOf(plane, x, y)];
  return { x: turned.x + inverseDepth * line.x, y: turned.y + inverseDepth * line.y };
}

/** Larger is nearer. */
export function inverseDepthOf(plane: Plane, x: number, y: number): number {
  return plane[0] * x + plane[1] * y + plane[2];
}

/**
 * Fits the poses at the key scanlines, and planes one after another, to a flow.
 *
 * @param samples Calibrated, with their positions halfway along the flow.
 * @param start One direction of motion, which starts the poses.
 * @param threshold How far a sample may lie from its plane's flow.
 */
export function fitLayeredScene(samples: FlowSamples, start: EgoMotion, threshold: number, seed: number): LayeredScene {
  const knots = coveringKnots(0, Math.max(...samples.t2), KEY_SPACING);
  const rates = [...start.travel, ...start.turn];
  const poses = Float64Array.from(
    { length: 6 * knots.count },
    (_, i) => (Math.floor(i / 6) - 1) * KEY_SPACING * rates[i % 6],
  );
  const [steady, free] = [STEADY, FREE].map((stiffness) => {
    let scene: LayeredScene = { knots, poses, planes: [] };
    for (let round = 0; round < ROUNDS; round++) {
      scene = { ...scene, planes: findPlanes(samples, scene, threshold, seed) };
      scene = minimise(sceneProblem(samples, scene, threshold, stiffness), scene, ITERATIONS);
    }
    return { scene, error: Math.sqrt(median(samples.x.map((_, i) => nearestLayer(samples, i, scene).squaredError))) };
  });
  const { scene } = free.error < FREEDOM_GAIN * steady.error && steady.error > threshold / 10 ? free : steady;
  // Travel and inverse depth are found up to a common sign, and the scene lies in front of the camera.
  const depths = samples.x.map((x, i) =>
    inverseDepthOf(scene.planes[nearestLayer(samples, i, scene).layer], x, samples.y[i]),
  );
  if (median(depths) >= 0) return scene;
  return {
    knots,
    poses: scene.poses.map((value, i) => (i % 6 < 3 ? -value : value)),
    planes: scene.planes.map(([a, b, c]) => [-a, -b, -c]),
  };
}

/** The layer that best explains a sample, with the squared distance by which it misses. */
export function nearestLayer(
  samples: FlowSamples,
  i: number,
  scene: LayeredScene,
): { layer: number; squaredError: number } {
  const errors = scene.planes.map((plane) => {
    const { x, y } = layerFlow(scene, plane, samples.x[i], samples.y[i], samples.t1[i], samples.t2[i]);
    return (x - samples.u[i]) ** 2 + (y - samples.v[i]) ** 2;
  });
  const squaredError = Math.min(...errors);
  return { layer: Math.max(errors.indexOf(squaredError), 0), squaredError };
}

/** Greedily: the plane that most samples agree with, then that of most of the rest, and so on. */
function findPlanes(
  { x, y, u, v, t1, t2 }: FlowSamples,
  scene: LayeredScene,
  threshold: number,
  seed: number,
): Plane[] {
  // Depth moves a sample along its epipolar line, so each gives one equation: `row` · plane = `parallax`.
  let rest = Array.from(x, (_, i) => {
    const { travel, turn } = poseChange(scene, t1[i], t2[i]);
    const [line, turned] = [travelFlow(travel, x[i], y[i]), turnFlow(turn, x[i], y[i])];
    const length = Math.hypot(line.x, line.y);
    const parallax = ((u[i] - turned.x) * line.x + (v[i] - turned.y) * line.y) / length || 0;
    return { row: Float64Array.of(length * x[i], length * y[i], length), parallax };
  });
  const system = new NormalEquations(3);
  const solve = (indices: Int32Array): Plane | undefined => {
    system.clear();
    for (const i of indices) system.addRow(rest[i].row, rest[i].parallax);
    const plane = system.solve();
    return plane && [plane[0], plane[1], plane[2]];
  };
  const planes: Plane[] = [];
  while (planes.length < MOST_LAYERS) {
    const found = findConsensus<Plane>(
      {
        count: rest.length,
        sampleSize: 3,
        propose: (sample) => [solve(sample)].filter((plane) => plane !== undefined),
        measure: ([a, b, c], indices, squaredErrors) =>
          indices.forEach((index, i) => {
            const { row, parallax } = rest[index];
            squaredErrors[i] = (a * row[0] + b * row[1] + c * row[2] - parallax) ** 2;
          }),
        refine: (_, inliers) => solve(inliers),
      },
      { threshold, maxTrials: 200, seed },
    );
    if (!found || found.inliers.length < LEAST_SHARE * x.length) break;
    planes.push(found.model);
    const taken = new Set(found.inliers);
    rest = rest.filter((_, i) => !taken.has(i));
  }
  return planes.length > 0 ? planes : [[0, 0, 0]];
}

/** The flow's errors under a Cauchy loss, each sample on its nearest layer. The unknowns are the poses, then the planes. */
export function sceneProblem(
  samples: FlowSamples,
  { poses, planes }: LayeredScene,
  scale: number,
  stiffness: number,
): LeastSquaresProblem<LayeredScene> {
  const { x, y, u, v, t1, t2 } = samples;
  const loss = cauchyLoss(scale);
  const size = poses.length + 3 * planes.length;
  const rows = { x: new Float64Array(size), y: new Float64Array(size) };
  return {
    system: new NormalEquations(size),
    linearise: (scene, system) => {
      let [cost, squaredFlow, squaredInverseDepth] = [0, 0, 0];
      for (let i = 0; i < x.length; i++) {
        const { layer, squaredError } = nearestLayer(samples, i, scene);
        const inverseDepth = inverseDepthOf(scene.planes[layer], x[i], y[i]);
        const flow = layerFlow(scene, scene.planes[layer], x[i], y[i], t1[i], t2[i]);
        const line = travelFlow(poseChange(scene, t1[i], t2[i]).travel, x[i], y[i]);
        for (const [axis, observed] of [
          ['x', u[i]],
          ['y', v[i]],
        ] as const) {
          const row = rows[axis].fill(0);
          const byPose = [
            ...AXES.map((each) => inverseDepth * travelFlow(each, x[i], y[i])[axis]),
            ...AXES.map((each) => turnFlow(each, x[i], y[i])[axis]),
          ];
          forEachKey(scene.knots, t1[i], t2[i], (at, weight) =>
            byPose.forEach((rate, j) => (row[at + j] += weight * rate)),
          );
          row.set([line[axis] * x[i], line[axis] * y[i], line[axis]], poses.length + 3 * layer);
          system.addRow(row, observed - flow[axis], loss.weight(squaredError));
        }
        cost += loss.cost(squaredError);
        squaredFlow += u[i] ** 2 + v[i] ** 2;
        squaredInverseDepth += inverseDepth ** 2;
      }
      // What repeats every frame does not show in the flow, so the speed is held steady as far as the flow allows.
      const weight = (stiffness * cost * x.length) / (squaredFlow + Number.EPSILON) + 1e-6;
      for (let at = 12; at < poses.length; at++) {
        const curvature = scene.poses[at] - 2 * scene.poses[at - 6] + scene.poses[at - 12];
        const perUnit = at % 6 < 3 ? squaredInverseDepth / x.length : 1;
        system.addEquation([at - 12, at - 6, at], [1, -2, 1], -curvature, weight * perUnit);
      }
      // The first pose and the scene's scale are free.
      system.damp(1e-6);
    },
    move: (scene, step) => ({
      ...scene,
      poses: scene.poses.map((value, i) => value + step[i]),
      planes: scene.planes.map((plane, layer) => {
        const at = poses.length + 3 * layer;
        return advance(plane, [step[at], step[at + 1], step[at + 2]]);
      }),
    }),
  };
}

function poseChange({ knots, poses }: LayeredScene, start: number, end: number): Omit<EgoMotion, 'k'> {
  const sum = [0, 0, 0, 0, 0, 0];
  forEachKey(knots, start, end, (at, weight) => {
    for (let j = 0; j < 6; j++) sum[j] += weight * poses[at + j];
  });
  return { travel: [sum[0], sum[1], sum[2]], turn: [sum[3], sum[4], sum[5]] };
}

/** Visits the key poses that make up the change from one time to another: where each starts, and how much it counts. */
function forEachKey(knots: Knots, start: number, end: number, visit: (at: number, weight: number) => void): void {
  for (let sign = -1; sign <= 1; sign += 2) {
    const first = splineWeights(knots, sign < 0 ? start : end, weights);
    for (let key = 0; key < 4; key++) visit(6 * (first + key), sign * weights[key]);
  }
}
