import {
  centreOf,
  createFrames,
  createRgba,
  distance,
  Matches,
  NOWHERE,
  uprightSize,
  uprightWarp,
} from '@rollstitch/core';
import type { Frame, FramePair, Layout, Orientation, PairMatcher, Point } from '@rollstitch/core';
import { contains } from '@rollstitch/core/internal';
import { createRandom, gaussian, multiply, rotationMatrix, transform, transpose } from '@rollstitch/math';
import type { Vector3 } from '@rollstitch/math';
import { from, lastValueFrom, toArray, type OperatorFunction } from 'rxjs';

export const DEGREE = Math.PI / 180;

/** A global-shutter pinhole camera. Angles are in degrees: yaw to the right, pitch upwards. */
export interface Shot {
  yaw?: number;
  pitch?: number;
  roll?: number;
  position?: Vector3;
  focalPx?: number;
  width?: number;
  height?: number;
  orientation?: Orientation;
  pixelAspect?: number;
  /** Whether the file states the focal length. */
  exif?: boolean;
}

/** Exact cameras in front of the surface z = `depthAt(x, y)`, and their matches. Cameras at the origin see all round. */
export function createScene(
  shots: Shot[],
  { noisePx = 0.05, depthAt = () => 1 }: { noisePx?: number; depthAt?: (x: number, y: number) => number } = {},
) {
  const blank = createFrames({ name: 'scene', width: 640, height: 360, frameCount: shots.length }, () =>
    createRgba({ width: 1, height: 1 }),
  );
  const frames: Frame[] = shots.map(({ width = 640, height = 360, orientation = 1, pixelAspect = 1, ...shot }, i) => ({
    ...blank[i],
    ...{ width, height, orientation, pixelAspect },
    ...(shot.exif && { focalPx: shot.focalPx ?? 550 }),
  }));
  const cameras = shots.map(({ yaw = 0, pitch = 0, roll = 0, position, focalPx = 550 }, i) => {
    const frame = frames[i];
    const rotation = multiply(
      rotationMatrix([0, yaw * DEGREE, 0]),
      rotationMatrix([pitch * DEGREE, 0, 0]),
      rotationMatrix([0, 0, roll * DEGREE]),
    );
    const [upright, centre] = [uprightWarp(frame), centreOf(uprightSize(frame))];
    const [perX, perY] = frame.orientation > 4 ? [1, frame.pixelAspect] : [frame.pixelAspect, 1];
    return {
      toWorld: (pixel: Point): Vector3 => {
        const { x, y } = upright.forward(pixel);
        const ray = transform(rotation, [(x - centre.x) * perX, (y - centre.y) * perY, focalPx]);
        if (!position) return ray;
        let point = position;
        for (let step = 0; step < 6; step++) {
          const reach = (depthAt(point[0], point[1]) - position[2]) / ray[2];
          point = [position[0] + reach * ray[0], position[1] + reach * ray[1], position[2] + reach * ray[2]];
        }
        return point;
      },
      toPixel: (point: Vector3): Point => {
        const [a, b, c] = position ?? [0, 0, 0];
        const [x, y, z] = transform(transpose(rotation), [point[0] - a, point[1] - b, point[2] - c]);
        if (!(z > 0)) return NOWHERE;
        return upright.inverse({ x: centre.x + (focalPx * x) / z / perX, y: centre.y + (focalPx * y) / z / perY });
      },
    };
  });
  const transfer = (a: number, b: number, pixel: Point): Point => cameras[b].toPixel(cameras[a].toWorld(pixel));
  const pair = (a: number, b: number): FramePair => {
    const random = createRandom(1000 * a + b);
    const matches = Array.from({ length: 200 }).flatMap(() => {
      const start = { x: random() * (frames[a].width - 1), y: random() * (frames[a].height - 1) };
      const end = transfer(a, b, start);
      if (!contains(frames[b], end)) return [];
      return {
        x1: start.x,
        y1: start.y,
        x2: end.x + noisePx * gaussian(random),
        y2: end.y + noisePx * gaussian(random),
      };
    });
    return { from: frames[a], to: frames[b], matches: Matches.from(matches) };
  };
  const match: PairMatcher = async (a, b) => pair(a.index, b.index).matches;
  return { frames, cameras, transfer, pair, match, pairs: () => frames.slice(1).map((_, i) => pair(i, i + 1)) };
}

/** `count` shots, from `shotAt(0)` to `shotAt(1)`. */
export function path(count: number, shotAt: (share: number) => Shot): Shot[] {
  return Array.from({ length: count }, (_, i) => shotAt(i / (count - 1)));
}

export function run<In>(input: In[], stage: OperatorFunction<In, Layout>): Promise<Layout> {
  return lastValueFrom(from(input).pipe(stage));
}

export function runAll<In>(input: In[], stage: OperatorFunction<In, Layout>): Promise<Layout[]> {
  return lastValueFrom(from(input).pipe(stage, toArray()));
}

export function drawn({ placements }: Layout): number[] {
  return placements.map(({ frame }) => frame.index);
}

/** A grid of pixels over a frame. */
export function pixelsOf({ width, height }: Frame): Point[] {
  return Array.from({ length: 81 }, (_, i) => ({
    x: ((i % 9) / 8) * (width - 1),
    y: (Math.floor(i / 9) / 8) * (height - 1),
  }));
}

/** For each scene point that two drawn frames see, how far from it the layout has the second frame look. */
export function seamErrors({ placements }: Layout, transfer: (a: number, b: number, pixel: Point) => Point): number[] {
  return placements.flatMap((a, i) =>
    placements.slice(i + 1).flatMap((b) =>
      pixelsOf(a.frame).flatMap((pixel) => {
        const truth = transfer(a.frame.index, b.frame.index, pixel);
        return contains(b.frame, truth) ? distance(b.warp.inverse(a.warp.forward(pixel)), truth) || Infinity : [];
      }),
    ),
  );
}

/** Where a point of the scene lies on the canvas, according to the first drawn frame that sees it. */
export function onCanvas({ placements }: Layout, scene: ReturnType<typeof createScene>, point: Vector3): Point {
  for (const { frame, warp } of placements) {
    const pixel = scene.cameras[frame.index].toPixel(point);
    if (contains(frame, pixel)) return warp.forward(pixel);
  }
  return NOWHERE;
}

/** The direction at a longitude and a latitude (upwards), in degrees. */
export function direction(longitude: number, latitude: number): Vector3 {
  const [across, up] = [longitude * DEGREE, latitude * DEGREE];
  return [Math.sin(across) * Math.cos(up), -Math.sin(up), Math.cos(across) * Math.cos(up)];
}

export function spread(values: number[]): number {
  return Math.max(...values) - Math.min(...values);
}
