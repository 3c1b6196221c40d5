import { halfSide } from '@rollstitch/camera';
import type { Lens, Matrix3 } from '@rollstitch/core';
import { IDENTITY_MATRIX, multiply, norm, rotationVector, sum, transpose, type Vector3 } from '@rollstitch/math';
import { turningCanvas } from '../canvas/lay-out.ts';
import { adjustViews, type ViewModel } from '../views/adjust.ts';
import { leading } from '../views/leading.ts';
import {
  focalPxOf,
  showsFocal,
  turningModel,
  turningView,
  viewAfter,
  type TurningView,
} from '../views/turning-model.ts';
import type { Link } from '../views/view.ts';
import type { Alignment } from './alignment.ts';
import type { Sweep } from './moments.ts';
import { pathLinks, type ShutterOf } from './path-links.ts';

/** How far a focal length may be out, as a share of it, by how it is known. */
const FOCAL_SPREADS = { given: 0.05, estimated: 0.1, assumed: 0.4 };
/** What a step of the path counts beside a tie. Its errors add up from frame to frame, and a tie's do not. */
const PATH_WEIGHT = 0.1;
/** Just enough to tell the zoom from the focal length. */
const ZOOM_WEIGHT = 1e-4;
const MATCHES_PER_TIE = 150;
/** In radians: the steps at which a path is sampled for its level. */
const ATTITUDE_STEP = 0.02;
/** By how much a focal length may have shortened a turn. */
const MOST_SHORTFALL = 1.12;

/** Adjusts a sweep as photos are, along the links of its path. A `calibrated` lens is kept as it is. */
export function alignTurning(sweep: Sweep, shutterOf: ShutterOf, lens: Lens, calibrated: boolean): Alignment {
  const path = pathLinks(sweep, shutterOf, PATH_WEIGHT);
  const starts = [turningView({ ...sweep[0], attitude: IDENTITY_MATRIX }, lens)];
  for (const { from, to, matches } of path)
    starts[to] = viewAfter(starts[from], matches, sweep[to].frame, lens, sweep[to].zoom);
  const zooms = sweep.some(({ zoom }) => zoom !== sweep[0].zoom);

  const adjust = (model: ViewModel<TurningView>, ties: readonly Link[]): Alignment => {
    const adjusted = adjustViews(model, [...path, ...ties.map(few)]);
    const { views } = adjusted;
    const focalPx = focalPxOf(views);
    const turn = norm(sum(views.slice(1).map(({ attitude }, i) => turnBetween(views[i].attitude, attitude))));
    return {
      views,
      nearlyCloses: MOST_SHORTFALL * turn + Math.atan(halfSide(sweep[0].frame) / focalPx) > 2 * Math.PI,
      focalPx: () => (lens.source !== 'assumed' || (ties.length > 0 && showsFocal(adjusted)) ? focalPx : undefined),
      tied: (links) => adjust(adjusted, links),
      findCanvas: turningCanvas(evenAttitudes(views), focalPx),
    };
  };
  const freedom = {
    ...(!calibrated && { focalSpread: FOCAL_SPREADS[lens.source] }),
    ...(zooms && { zoomWeight: ZOOM_WEIGHT }),
  };
  return adjust(turningModel(starts, lens, freedom), []);
}

function few(link: Link): Link {
  return { ...link, matches: leading(link.matches, MATCHES_PER_TIE) };
}

function turnBetween(from: Matrix3, to: Matrix3): Vector3 {
  return rotationVector(multiply(to, transpose(from)));
}

/** The camera's attitudes at even steps of its path, so that where it lingers does not count more. */
function evenAttitudes(views: readonly TurningView[]): Matrix3[] {
  const attitudes = [views[0].attitude];
  for (const { attitude } of views) {
    if (norm(turnBetween(attitudes[attitudes.length - 1], attitude)) > ATTITUDE_STEP) attitudes.push(attitude);
  }
  return attitudes;
}
