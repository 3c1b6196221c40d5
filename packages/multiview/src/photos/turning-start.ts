import { halfSide, USUAL_LENS } from '@rollstitch/camera';
import { mean, median, type Frame, type Lens } from '@rollstitch/core';
import { IDENTITY_MATRIX } from '@rollstitch/math';
import type { ViewModel } from '../views/adjust.ts';
import { leading } from '../views/leading.ts';
import { turningModel, turningView, viewAfter, type TurningView } from '../views/turning-model.ts';
import { linkErrors } from '../views/view.ts';
import { alongTree, type PhotoGraph } from './photo-graph.ts';

/** The focal lengths that are tried where the files give none, in half sides: from 10 mm to 220 mm. */
const TRIED_FOCALS = Array.from({ length: 18 }, (_, i) => 0.55 * 1.2 ** i);
/** In half sides: no fisheye is longer. */
const LONGEST_FISHEYE = 1.5;
/** How many times better a fisheye must fit. Parallax can favour one a little. */
const FISHEYE_ADVANTAGE = 1.5;
/** How far a focal length may be out, as a share of it, that the files state and that was only tried. */
const [STATED_SPREAD, TRIED_SPREAD] = [0.03, 0.4];
/** Few people zoom between photos, and parallax should not pass for it. */
const ZOOM_WEIGHT = 0.01;
const MATCHES_PER_LINK = 100;

/** Photos from one spot, through the given lens or else through the pinhole or fisheye that explains them best. */
export function turningStart(graph: PhotoGraph, given: Lens | undefined): ViewModel<TurningView> {
  if (given)
    return turningModel(
      chain(graph, given, () => 1),
      given,
      {},
    );
  const stated = graph.frames.flatMap((photo) => (photo.focalPx === undefined ? [] : photo.focalPx / halfSide(photo)));
  const isStated = stated.length === graph.frames.length;
  const trials = (isStated ? [median(stated)] : TRIED_FOCALS).flatMap((focal) => {
    const oddness = 1 + 0.1 * Math.log(focal / USUAL_LENS.focal) ** 2;
    const pinhole = { lens: { ...USUAL_LENS, focal }, oddness };
    return focal > LONGEST_FISHEYE
      ? pinhole
      : [pinhole, { lens: fisheye(focal), oddness: FISHEYE_ADVANTAGE * oddness }];
  });
  const costs = trials.map(({ lens, oddness }) => oddness * misfit(graph, chain(graph, lens, statedZoom)));
  const { lens } = trials[Math.max(costs.indexOf(Math.min(...costs)), 0)];
  const focalSpread = isStated ? STATED_SPREAD : TRIED_SPREAD;
  return turningModel(chain(graph, lens, statedZoom), lens, { focalSpread, zoomWeight: ZOOM_WEIGHT });
}

/** An equidistant lens, r = focal · θ, by the series of θ / tan θ. */
function fisheye(focal: number): Lens {
  return { ...USUAL_LENS, focal, distortion: [-1 / (3 * focal ** 2), -1 / (45 * focal ** 4)] };
}

function statedZoom(photo: Frame, { focal }: Lens): number {
  return photo.focalPx === undefined ? 1 : photo.focalPx / halfSide(photo) / focal;
}

/** The views that the tree's links give, one after another. */
function chain(graph: PhotoGraph, lens: Lens, zoomOf: typeof statedZoom): TurningView[] {
  const { frames } = graph;
  const first = turningView({ frame: frames[0], attitude: IDENTITY_MATRIX, zoom: zoomOf(frames[0], lens) }, lens);
  return alongTree(graph, first, (known, { to, matches }) =>
    viewAfter(known, leading(matches, MATCHES_PER_LINK), frames[to], lens, zoomOf(frames[to], lens)),
  );
}

/** The usual error of the tree's links, in half sides. */
function misfit({ frames, tree }: PhotoGraph, views: readonly TurningView[]): number {
  return mean(
    tree.map((link) => {
      const errors = linkErrors(views, { ...link, matches: leading(link.matches, MATCHES_PER_LINK) });
      return Math.min(1, median(errors) / halfSide(frames[link.to]));
    }),
  );
}
