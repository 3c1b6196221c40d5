import { READOUT_DIRECTIONS, uprightWarp } from '@rollstitch/core';
import type { ClipMotion, Orientation, Point, PointMap, ReadoutDirection, Spline } from '@rollstitch/core';

const WAYS: Readonly<Record<ReadoutDirection, Point>> = {
  down: { x: 0, y: 1 },
  up: { x: 0, y: -1 },
  right: { x: 1, y: 0 },
  left: { x: -1, y: 0 },
};

/** Takes a vector from the axes of a picture stored in one orientation to those of the same picture in another. */
export function axesBetween(from: Orientation, to: Orientation): PointMap {
  // A picture of one pixel is turned about the origin.
  const [source, target] = [from, to].map((orientation) => uprightWarp({ width: 1, height: 1, orientation }));
  return (vector) => target.inverse(source.forward(vector));
}

/** The motion of a clip whose pictures are stored another way round. A transcode often turns them upright. */
export function turnMotion(motion: ClipMotion, from: Orientation, to: Orientation): ClipMotion {
  if (from === to) return motion;
  const turn = axesBetween(from, to);
  const vector = (x: number, y: number): number[] => [turn({ x, y }).x, turn({ x, y }).y];
  const [[a, c], [b, d]] = [vector(1, 0), vector(0, 1)];
  const ofTurn = ([x, y, roll]: number[]): number[] => [...vector(x, y), (a * d - b * c) * roll];
  const ofTravel = ([scale, stretch, shear, x, y]: number[]): number[] => [
    ...[scale, (a * a - b * b) * stretch, (a * d + b * c) * shear],
    ...vector(x, y),
  ];
  const way = turn(WAYS[motion.readout.direction]);
  const [direction] = READOUT_DIRECTIONS.filter((name) => WAYS[name].x === way.x && WAYS[name].y === way.y);
  return {
    ...motion,
    readout: { ...motion.readout, direction },
    lens: { ...motion.lens, centre: turn(motion.lens.centre) },
    shots: motion.shots.map((shot) => ({
      ...shot,
      turn: mapControls(shot.turn, ofTurn),
      ...(shot.vibration && { vibration: mapControls(shot.vibration, ofTurn) }),
      ...(shot.travel && { travel: mapControls(shot.travel, ofTravel) }),
    })),
  };
}

function mapControls(spline: Spline, map: (point: number[]) => number[]): Spline {
  const size = spline.controls.length / spline.count;
  const points = Array.from({ length: spline.count }, (_, i) => spline.controls.slice(size * i, size * (i + 1)));
  return { ...spline, controls: points.flatMap(map) };
}
