import { clamp, mean, median, NOWHERE, type Frame, type Matrix3 } from '@rollstitch/core';
import { IDENTITY_MATRIX, multiply, rotationMatrix, transform, transpose } from '@rollstitch/math';
import type { ViewModel } from '../views/adjust.ts';
import { lensWarp, sensorWarp, USUAL_FOCAL } from '../views/lens.ts';
import { type Pinhole, rotationBetween } from '../views/rotation.ts';
import { leading } from '../views/thin.ts';
import { halfDiagonal, linkErrors, type View } from '../views/view.ts';
import { alongTree, type PhotoGraph, type PhotoLink } from './photo-graph.ts';

/** The focal lengths that are tried where the files give none, in half diagonals: from 12 mm to 200 mm. */
const TRIED_FOCALS = Array.from({ length: 16 }, (_, i) => 0.55 * 1.2 ** i);
/** What a change of the focal length's logarithm costs: from the file's, from the best one tried, from the others'. */
const [STATED_WEIGHT, TRIED_WEIGHT, ZOOM_WEIGHT] = [0.03, 0.004, 0.01];
const DISTORTION_WEIGHT = 0.05;

/** A {@link ViewModel} that can tell each photo's focal length and attitude. */
export interface TurningModel extends ViewModel {
  /** In half diagonals. */
  readonly focal: (index: number, unknowns: readonly number[]) => number;
  readonly attitude: (index: number, unknowns: readonly number[]) => Matrix3;
}

/**
 * Photos from one spot with a global shutter. Each has a rotation and a zoom, and they share a correction of the
 * focal length and the radial distortion.
 */
export function turningModel(graph: PhotoGraph): TurningModel {
  const { frames: photos } = graph;
  const focalsWith = (unstated: number): number[] =>
    photos.map((photo) => (photo.focalPx === undefined ? unstated : photo.focalPx / halfDiagonal(photo)));
  const stated = photos.every(({ focalPx }) => focalPx !== undefined);
  const misfits = stated
    ? []
    : TRIED_FOCALS.map((focal) => misfit(graph, focalsWith(focal)) * (1 + 0.1 * Math.log(focal / USUAL_FOCAL) ** 2));
  const focals = focalsWith(TRIED_FOCALS[misfits.indexOf(Math.min(...misfits))] ?? USUAL_FOCAL);
  const rotations = alongTree(graph, IDENTITY_MATRIX, (known, link) => multiply(known, turnOf(link, photos, focals)));

  const focal: TurningModel['focal'] = (index, [, , , zoom, correction]) => focals[index] * Math.exp(zoom + correction);
  const attitude: TurningModel['attitude'] = (index, [x, y, z]) =>
    multiply(rotations[index], rotationMatrix([x, y, z]));
  return {
    own: photos.map(() => [0, 0, 0, 0]),
    shared: [0, 0],
    focal,
    attitude,
    view: (index, unknowns) =>
      pinholeView(photos[index], attitude(index, unknowns), focal(index, unknowns), clamp(unknowns[5], -0.15, 1)),
    prior: (index, [x, y, z, zoom, correction, k1]) => [
      // Turning all photos at once changes no error: hold the first.
      ...(index === 0 ? [x, y, z] : []),
      ZOOM_WEIGHT * zoom,
      (stated ? STATED_WEIGHT : TRIED_WEIGHT) * correction,
      DISTORTION_WEIGHT * k1,
    ],
  };
}

/** How badly pure rotations explain the tree's links at these focal lengths. */
function misfit({ frames: photos, tree }: PhotoGraph, focals: readonly number[]): number {
  return mean(
    tree.map((link) => {
      const { from, to, matches } = link;
      const views = [
        pinholeView(photos[from], IDENTITY_MATRIX, focals[from], 0),
        pinholeView(photos[to], turnOf(link, photos, focals), focals[to], 0),
      ];
      const errors = linkErrors(views, { from: 0, to: 1, matches: leading(matches, 100) });
      return Math.min(1, median(errors) / halfDiagonal(photos[to]));
    }),
  );
}

function turnOf({ from, to, matches }: PhotoLink, photos: readonly Frame[], focals: readonly number[]): Matrix3 {
  const pinhole = (index: number): Pinhole => ({ lens: sensorWarp(photos[index]).forward, focal: focals[index] });
  return rotationBetween(pinhole(from), pinhole(to), leading(matches, 100));
}

function pinholeView(frame: Frame, rotation: Matrix3, focal: number, k1: number): View {
  const lens = lensWarp(frame, [k1, 0]);
  const back = transpose(rotation);
  return {
    frame,
    toRay: (pixel) => {
      const { x, y } = lens.forward(pixel);
      return transform(rotation, [x, y, focal]);
    },
    toPixel: (ray) => {
      const seen = transform(back, ray);
      return seen[2] > 0 ? lens.inverse({ x: (focal * seen[0]) / seen[2], y: (focal * seen[1]) / seen[2] }) : NOWHERE;
    },
  };
}
