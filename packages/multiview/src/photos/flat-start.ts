import { mean, median, type Lens, type Point } from '@rollstitch/core';
import type { ViewModel } from '../views/adjust.ts';
import { planeModel, type PlanePose } from '../views/plane-model.ts';
import { uprightSensor } from '../views/view.ts';
import { alongTree, type PhotoGraph } from './photo-graph.ts';

/** Photos of a flat thing are taken from any distance and angle, so they hardly hold on to their shape. */
const STIFFNESS = 0.3;
const SHAPE_LIMITS = { shear: 0.4, keystone: 0.43 };

/** Photos of a flat scene from several places. The median photo is about one half side to the unit. */
export function flatStart(graph: PhotoGraph, lens: Lens): ViewModel {
  const { frames: photos } = graph;
  const poses = alongTree<PlanePose>(graph, { x: 0, y: 0, roll: 0, scale: 1 }, (known, { from, to, matches }) => {
    const [source, target] = [from, to].map((index) => uprightSensor(photos[index]).forward);
    const placed = [...matches].map(({ x1, y1 }) => placeBy(known, source({ x: x1, y: y1 })));
    return similarity(
      [...matches].map(({ x2, y2 }) => target({ x: x2, y: y2 })),
      placed,
    );
  });
  const unit = median(poses.map(({ scale }) => scale));
  return planeModel(
    poses.map(({ x, y, roll, scale }, i) => ({
      frame: photos[i],
      start: { x: x / unit, y: y / unit, roll, scale: scale / unit },
      stiffness: STIFFNESS,
    })),
    lens,
    SHAPE_LIMITS,
  );
}

function placeBy({ x, y, roll, scale }: PlanePose, point: Point): Point {
  const [cos, sin] = [scale * Math.cos(roll), scale * Math.sin(roll)];
  return { x: x + cos * point.x - sin * point.y, y: y + sin * point.x + cos * point.y };
}

/** The pose that takes `points` nearest to `targets`. */
function similarity(points: readonly Point[], targets: readonly Point[]): PlanePose {
  const [from, to] = [points, targets].map((list) => ({
    x: mean(list.map(({ x }) => x)),
    y: mean(list.map(({ y }) => y)),
  }));
  let [along, across, spread] = [0, 0, 0];
  points.forEach((point, i) => {
    const [x, y, u, v] = [point.x - from.x, point.y - from.y, targets[i].x - to.x, targets[i].y - to.y];
    along += x * u + y * v;
    across += x * v - y * u;
    spread += x * x + y * y;
  });
  const turn = { x: 0, y: 0, roll: Math.atan2(across, along), scale: Math.hypot(along, across) / spread };
  const centre = placeBy(turn, from);
  return { ...turn, x: to.x - centre.x, y: to.y - centre.y };
}
