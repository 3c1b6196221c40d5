import { halfSide } from '@rollstitch/camera';
import { centreOf, median, type Lens, type Point } from '@rollstitch/core';
import { mosaicCanvas } from '../canvas/lay-out.ts';
import { alongItsLength } from '../canvas/level.ts';
import { adjustViews, type ViewModel, type WeightedLink } from '../views/adjust.ts';
import { planeModel, type PlaneFrame, type PlanePose } from '../views/plane-model.ts';
import { leading } from '../views/leading.ts';
import { type Link, uprightSensor } from '../views/view.ts';
import type { Alignment } from './alignment.ts';
import { stridesOf } from './choose-stretch.ts';
import type { Sweep } from './moments.ts';
import { headingsOf } from './movement.ts';
import { pathLinks, type ShutterOf } from './path-links.ts';

const MATCHES_PER_TIE = 60;
const SHAPE_LIMITS = { shear: 0.05, keystone: 0.26 };

/** Lays a sweep on one plane, with a homography for each moment, along the links of its path. */
export function alignTravelling(sweep: Sweep, shutterOf: ShutterOf, lens: Lens): Alignment {
  const { frame } = sweep[0];
  const headings = headingsOf(stridesOf(sweep)).map(uprightSensor(frame).inverse);
  const centre = centreOf(frame);
  const steps = pathLinks(sweep, shutterOf, 1).map((link, i) =>
    along({ x: headings[i].x - centre.x, y: headings[i].y - centre.y }, link),
  );
  const adjust = (model: ViewModel, ties: readonly Link[]): Alignment => {
    const adjusted = adjustViews(model, [...steps, ...ties.map(alongItself)]);
    return {
      views: adjusted.views,
      nearlyCloses: false,
      focalPx: () => undefined,
      tied: (links) => adjust(adjusted, links),
      findCanvas: mosaicCanvas(halfSide(frame), alongItsLength),
    };
  };
  // Parallax mimics a little distortion, and the least of it bends a long strip.
  const believed = lens.source === 'assumed' ? { ...lens, distortion: [] } : lens;
  return adjust(planeModel(chain(sweep), believed, SHAPE_LIMITS), []);
}

function along(heading: Point, link: Link): WeightedLink {
  const angle = Math.atan2(heading.y, heading.x);
  const matches = leading(link.matches, MATCHES_PER_TIE);
  return { ...link, matches, baseline: { x: Math.cos(angle), y: Math.sin(angle) } };
}

/** Frames far apart are displaced mainly by the camera's travel, so their own shift tells its direction. */
function alongItself(link: Link): WeightedLink {
  const x = median(Array.from(link.matches, ({ x1, x2 }) => x2 - x1));
  const y = median(Array.from(link.matches, ({ y1, y2 }) => y2 - y1));
  return along({ x, y }, link);
}

/** Rigid placements, each from the one before. */
function chain(sweep: Sweep): PlaneFrame[] {
  let start: PlanePose = { x: 0, y: 0, roll: 0, scale: 1 };
  return sweep.map(({ frame, step: { shift, roll: turn } = { shift: { x: 0, y: 0 }, roll: 0 } }) => {
    const roll = start.roll - turn;
    const [cos, sin] = [Math.cos(roll), Math.sin(roll)];
    start = { x: start.x - cos * shift.x + sin * shift.y, y: start.y - sin * shift.x - cos * shift.y, roll, scale: 1 };
    // A chain of many short steps bends more easily than one of few long ones, so each frame must hold on less.
    return { frame, start, stiffness: Math.max(Math.hypot(shift.x, shift.y), 0.01) };
  });
}
