import { halfSide, USUAL_LENS } from '@rollstitch/camera';
import { mean, median, quantile, type Lens } from '@rollstitch/core';
import { type FindCanvas, mosaicCanvas, turningCanvas } from '../canvas/lay-out.ts';
import { type Adjusted, adjustViews, type ViewModel } from '../views/adjust.ts';
import { leading } from '../views/leading.ts';
import { focalPxOf, showsFocal } from '../views/turning-model.ts';
import { type Link, linkErrors, type View } from '../views/view.ts';
import { flatStart } from './flat-start.ts';
import type { PhotoGraph } from './photo-graph.ts';
import { turningStart } from './turning-start.ts';

/** Photos in one frame of reference. */
export interface PlacedPhotos {
  readonly views: readonly View[];
  /** The links that the placement believes. */
  readonly links: readonly Link[];
  /** If it is given, or the photos show it. */
  readonly focalPx?: number;
  readonly findCanvas: FindCanvas;
}

const MATCHES_PER_LINK = 150;
/** In half sides: a link that misses the tree's prediction by more joins two things that only look alike. */
const MOST_DRIFT = 0.7;
/** In half sides: errors that a turning camera's lens can leave, and that a flat scene's matches stay within. */
const [TURNING_ERROR, FLAT_ERROR] = [0.0024, 0.0036];
/** How many times smaller a mosaic's errors must be. It has twice the unknowns, so it always fits a little better. */
const FLAT_ADVANTAGE = 3;
/** In half sides: a longer lens cannot be told from a camera that travels. */
const LONGEST_FOCAL = 9;

/** Adjusts the photos as those of a turning camera, or, if that clearly fits worse, as those of a flat scene. */
export function placePhotos(graph: PhotoGraph, lens: Lens | undefined): PlacedPhotos {
  const turning = adjustGraph(turningStart(graph, lens), graph);
  const { views, links } = turning;
  const isGiven = lens !== undefined || graph.frames.every(({ focalPx }) => focalPx !== undefined);
  const guessedLong = !isGiven && median(views.map(({ frame, focalPx }) => focalPx / halfSide(frame))) > LONGEST_FOCAL;

  if (turning.error > TURNING_ERROR || guessedLong) {
    const flat = adjustGraph(flatStart(graph, lens ?? USUAL_LENS), graph);
    if (guessedLong || (flat.error < FLAT_ERROR && FLAT_ADVANTAGE * flat.error < turning.error)) {
      return { views: flat.views, links: flat.links, findCanvas: mosaicCanvas(median(graph.frames.map(halfSide))) };
    }
  }
  const focalPx = focalPxOf(views);
  const attitudes = views.map(({ attitude }) => attitude);
  return {
    views,
    links,
    ...((isGiven || showsFocal(turning)) && { focalPx }),
    findCanvas: turningCanvas(attitudes, focalPx),
  };
}

/** Adjusts along the tree, and then with the loops that roughly agree. `error` is one that most matches stay below. */
function adjustGraph<V extends View>(
  model: ViewModel<V>,
  { tree, loops }: PhotoGraph,
): Adjusted<V> & { links: Link[]; error: number } {
  const few = (link: Link): Link => ({ ...link, matches: leading(link.matches, MATCHES_PER_LINK) });
  const errorOf = ({ views }: Adjusted, link: Link): number =>
    quantile(linkErrors(views, few(link)), 0.7) / halfSide(views[link.to].frame);
  const open = adjustViews(model, tree.map(few));
  const links = [...tree, ...loops.filter((link) => errorOf(open, link) < MOST_DRIFT)];
  const closed = links.length > tree.length ? adjustViews(open, links.map(few)) : open;
  return { ...closed, links, error: mean(tree.map((link) => errorOf(closed, link))) };
}
