import type { Point, Readout } from '@rollstitch/core';
import { halfSide } from '../sensor.ts';
import type { Tracks } from '../steps/tracks.ts';
import type { Shot } from '../timeline/exposures.ts';

/** The tracks of the scenery between two exposures. */
export interface Link {
  /** When the two middle scanlines were exposed. */
  readonly startTime: number;
  readonly endTime: number;
  readonly tracks: Tracks;
  /** Each track's squared distance from the camera's motion as far as that is known, in half sides. */
  readonly squares: Float32Array;
  /** How fast the scenery moves at the picture's centre, roughly. */
  readonly velocity: Point;
  /** The picture's width and height in half sides. */
  readonly extent: Point;
  /** The lens's magnification halfway between the two. */
  readonly zoom: number;
}

/** The links between a shot's exposures, the first of which is at `startTime`. */
export function linkExposures(shot: Shot, startTime: number): Link[] {
  const [frame] = shot[0].frames;
  const extent = { x: (frame.width * frame.pixelAspect) / halfSide(frame), y: frame.height / halfSide(frame) };
  let time = startTime;
  return shot.slice(1).map(({ elapsed, scenery }) => ({
    startTime: time,
    endTime: (time += elapsed),
    tracks: scenery?.tracks ?? new Float32Array(),
    squares: scenery?.squares ?? new Float32Array(),
    velocity: { x: (scenery?.change[0] ?? 0) / elapsed, y: (scenery?.change[1] ?? 0) / elapsed },
    extent,
    zoom: 1,
  }));
}

/** A link with only its leading tracks. */
export function thinLink(link: Link, most: number): Link {
  return { ...link, tracks: link.tracks.subarray(0, 4 * most), squares: link.squares.subarray(0, most) };
}

/** The shutter's direction on the sensor, scaled so that its product with a point runs from −½ to ½ over the picture. */
export function sweepOf({ direction }: Readout, { extent }: Link): Point {
  const sign = direction === 'down' || direction === 'right' ? 1 : -1;
  return direction === 'down' || direction === 'up' ? { x: 0, y: sign / extent.y } : { x: sign / extent.x, y: 0 };
}
