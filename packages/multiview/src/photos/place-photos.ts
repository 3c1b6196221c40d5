import { mean, median, quantile } from '@rollstitch/core';
import { layOutMosaic, layOutTurning, type LayOut } from '../canvas/lay-out.ts';
import { type Adjusted, adjustViews, type ViewModel } from '../views/adjust.ts';
import { leading } from '../views/thin.ts';
import { halfDiagonal, type Link, linkErrors, type View } from '../views/view.ts';
import { flatModel } from './flat-model.ts';
import type { PhotoGraph } from './photo-graph.ts';
import { turningModel } from './turning-model.ts';

/** Photos in one frame of reference. */
export interface PlacedPhotos {
  readonly views: readonly View[];
  /** The links that the placement believes. */
  readonly links: readonly Link[];
  readonly layOut: LayOut;
}

const MATCHES_PER_LINK = 150;
/** In half diagonals: a link that misses the tree's prediction by more joins two things that only look alike. */
const MOST_DRIFT = 0.6;
/** In half diagonals: errors that a turning camera's lens can leave, and that a flat scene's matches stay within. */
const [TURNING_ERROR, FLAT_ERROR] = [0.002, 0.003];
/** How many times smaller a mosaic's errors must be. It has twice the unknowns, so it always fits a little better. */
const FLAT_ADVANTAGE = 3;
/** In half diagonals: a longer lens cannot be told from a camera that travels. */
const LONGEST_FOCAL = 8;

/** Adjusts the photos as those of a turning camera, or, if that clearly fits worse, as those of a flat scene. */
export function placePhotos(graph: PhotoGraph): PlacedPhotos {
  const model = turningModel(graph);
  const turning = adjustGraph(model, graph);
  const focals = turning.own.map((own, i) => model.focal(i, [...own, ...turning.shared]));
  const guessedLong = graph.frames.some(({ focalPx }) => focalPx === undefined) && median(focals) > LONGEST_FOCAL;

  if (turning.error > TURNING_ERROR || guessedLong) {
    const { views, links, error } = adjustGraph(flatModel(graph), graph);
    if (guessedLong || (error < FLAT_ERROR && FLAT_ADVANTAGE * error < turning.error)) {
      const scale = median(graph.frames.map(halfDiagonal));
      return { views, links, layOut: (drawn, options) => layOutMosaic(drawn, scale, options) };
    }
  }
  const focalPx = median(focals.map((focal, i) => focal * halfDiagonal(graph.frames[i])));
  const attitudes = turning.own.map((own, i) => model.attitude(i, own));
  const { views, links } = turning;
  return {
    views,
    links,
    layOut: async (drawn, options, signal) => ({
      ...(await layOutTurning(drawn, attitudes, focalPx, options, signal)),
      focalPx,
    }),
  };
}

/** Adjusts along the tree, and then with the loops that roughly agree. `error` is one that most matches stay below. */
function adjustGraph(model: ViewModel, { tree, loops }: PhotoGraph): Adjusted & { links: Link[]; error: number } {
  const few = (link: Link): Link => ({ ...link, matches: leading(link.matches, MATCHES_PER_LINK) });
  const errorOf = ({ views }: Adjusted, link: Link): number =>
    quantile(linkErrors(views, few(link)), 0.7) / halfDiagonal(views[link.to].frame);
  const open = adjustViews(model, tree.map(few));
  const links = [...tree, ...loops.filter((link) => errorOf(open, link) < MOST_DRIFT)];
  const closed =
    links.length > tree.length ? adjustViews({ ...model, own: open.own, shared: open.shared }, links.map(few)) : open;
  return { ...closed, links, error: mean(tree.map((link) => errorOf(closed, link))) };
}
