import { centreOf, composeWarps, homographyWarp, median } from '@rollstitch/core';
import type { Point, ReadoutOptions, Warp } from '@rollstitch/core';
import { ASSUMED_READOUT_RATIO, resolveReadout } from '@rollstitch/core/internal';
import { alongItsLength } from '../canvas/level.ts';
import { layOutMosaic } from '../canvas/lay-out.ts';
import { adjustViews, type BaselineLink, type ViewModel } from '../views/adjust.ts';
import { lensWarp, NO_DISTORTION, sensorWarp } from '../views/lens.ts';
import { planeModel, type PlaneFrame, type PlanePose } from '../views/plane-model.ts';
import { leading } from '../views/thin.ts';
import { halfDiagonal, type Link } from '../views/view.ts';
import { type Alignment, consecutiveLinks } from './alignment.ts';
import { headingsOf, strideOf } from './movement.ts';
import { scanOf } from './scan.ts';
import { type Moment, type Shot, velocityOf } from './shots.ts';

const TRACK_BUDGET = 6000;
const FEWEST_TRACKS_PER_PAIR = 24;
const MATCHES_PER_TIE = 60;
const SHAPE_LIMITS = { shear: 0.05, keystone: 0.3 };

/** Lays a shot on one plane, with a homography for each frame. The readout is given or assumed. */
export function alignTravelling(shot: Shot, options: ReadoutOptions): Alignment {
  const readout = resolveReadout(options, ASSUMED_READOUT_RATIO);
  const headings = headingsOf(shot);
  const tracks = consecutiveLinks(shot, TRACK_BUDGET, FEWEST_TRACKS_PER_PAIR).map((link) =>
    along(headings[link.to], link),
  );
  const adjust = (model: ViewModel, ties: readonly Link[]): Alignment => {
    const { own, views } = adjustViews(model, [...tracks, ...ties.map(alongItself)]);
    return {
      viewOf: (index) => views[index],
      readout,
      nearlyCloses: false,
      tied: (links) => adjust({ ...model, own }, links),
      layOut: (drawn, canvas) => layOutMosaic(alongItsLength(drawn), halfDiagonal(shot[0].frame), canvas),
    };
  };
  return adjust(planeModel(chain(shot, scanOf(readout)), SHAPE_LIMITS), []);
}

function along(heading: Point, link: Link): BaselineLink {
  const angle = Math.atan2(heading.y, heading.x);
  return { ...link, baseline: { x: Math.cos(angle), y: Math.sin(angle) } };
}

/** Frames far apart are displaced mainly by the camera's travel, so their own shift tells its direction. */
function alongItself(link: Link): BaselineLink {
  const matches = leading(link.matches, MATCHES_PER_TIE);
  const x = median(Array.from(matches, ({ x1, x2 }) => x2 - x1));
  const y = median(Array.from(matches, ({ y1, y2 }) => y2 - y1));
  return along({ x, y }, { ...link, matches });
}

/** Rigid placements, each from the one before. */
function chain(shot: Shot, scan: Point): PlaneFrame[] {
  const { frame } = shot[0];
  const [sensor, centre, unit] = [sensorWarp(frame), centreOf(frame), halfDiagonal(frame)];
  const handedness = [2, 4, 5, 7].includes(frame.orientation) ? -1 : 1;
  let start: PlanePose = { x: 0, y: 0, roll: 0, scale: 1 };
  let stride = strideOf(shot[0]);
  return shot.map((moment, i) => {
    if (moment.step) stride = strideOf(moment);
    const shift = sensor.forward({ x: centre.x + unit * stride.shift.x, y: centre.y + unit * stride.shift.y });
    const roll = start.roll - handedness * stride.roll;
    const [cos, sin] = [Math.cos(roll), Math.sin(roll)];
    start = { x: start.x - cos * shift.x + sin * shift.y, y: start.y - sin * shift.x - cos * shift.y, roll, scale: 1 };
    return {
      frame: moment.frame,
      lens: composeWarps(unskew(moment, shot.at(i + 1), scan), lensWarp(frame, NO_DISTORTION)),
      start,
      // A chain of many short steps bends more easily than one of few long ones, so each frame must hold on less.
      stiffness: Math.max(Math.hypot(shift.x, shift.y), 0.01),
    };
  });
}

/** Undoes the rolling shutter of a picture that moves at a constant velocity. */
function unskew(moment: Moment, next: Moment | undefined, scan: Point): Warp {
  const [before, after] = [moment.step ? moment : (next ?? moment), next?.step ? next : moment].map(velocityOf);
  const { frame } = moment;
  const [x, y] = [before.x + after.x, before.y + after.y].map((twice) => (twice / 2) * halfDiagonal(frame));
  const [perX, perY] = [scan.x / frame.width, scan.y / frame.height];
  const atCentre = perX * centreOf(frame).x + perY * centreOf(frame).y;
  return homographyWarp([1 - x * perX, -x * perY, x * atCentre, -y * perX, 1 - y * perY, y * atCentre, 0, 0, 1]);
}
