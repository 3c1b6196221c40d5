import { contains, homographyWarp, type Match, Matches, type Point } from '@rollstitch/core';
import { halfDiagonal } from '../views/view.ts';
import type { Shot } from './shots.ts';
import type { Step } from './step.ts';

/** In half diagonals: how far from a point the track may lie whose motion it takes. */
const BORROWING_REACH = 0.12;

/**
 * The matches between two frames of a shot, found without their pixels, by following points through the tracks in
 * between. A point whose own track has ended moves as the nearest track does.
 */
export function followTracks(shot: Shot, from: number, to: number): Matches {
  const { frame } = shot[from];
  const reachPx = BORROWING_REACH * halfDiagonal(frame);
  let points: Match[] = [...(shot[from + 1].step?.tracks ?? [])];
  for (const { step } of shot.slice(from + 2, to + 1)) {
    if (!step) return new Matches();
    const move = nearestTrackMotion(step, reachPx);
    points = points.flatMap(({ x1, y1, x2, y2 }) => {
      const moved = move({ x: x2, y: y2 });
      return moved && contains(frame, moved) ? { x1, y1, x2: moved.x, y2: moved.y } : [];
    });
  }
  return Matches.from(points);
}

function nearestTrackMotion({ tracks, homography }: Step, reachPx: number): (point: Point) => Point | undefined {
  const { forward } = homographyWarp(homography);
  const c = tracks.coordinates;
  return (point) => {
    let nearest = -1;
    for (let i = 0, least = reachPx ** 2; i < c.length && least > 0; i += 4) {
      const square = (c[i] - point.x) ** 2 + (c[i + 1] - point.y) ** 2;
      if (square >= least) continue;
      least = square;
      nearest = i;
    }
    if (nearest < 0) return undefined;
    const [here, there] = [forward(point), forward({ x: c[nearest], y: c[nearest + 1] })];
    return { x: here.x + c[nearest + 2] - there.x, y: here.y + c[nearest + 3] - there.y };
  };
}
