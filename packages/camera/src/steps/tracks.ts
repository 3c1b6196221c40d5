import type { Matches } from '@rollstitch/core';
import { thin } from '@rollstitch/core/internal';
import { sensorWarp, type Sensor } from '../sensor.ts';

/** Tracks in half sides, four numbers each: the midpoint's x and y, then the flow's. Any leading part is well spread. */
export type Tracks = Float32Array;

/** Tracking noise and small errors of the model, in half sides: half a pixel at 720p. It scales the robust losses. */
export const NOISE = 0.5 / 640;

/** At most `most` of a pair's matches, spread over the frame. */
export function toTracks(matches: Matches, sensor: Sensor, most: number): Tracks {
  const { coordinates: c } = thin(matches, sensor, most);
  const { forward } = sensorWarp(sensor);
  const tracks = new Float32Array(c.length);
  for (let i = 0; i < c.length; i += 4) {
    const start = forward({ x: c[i], y: c[i + 1] });
    const end = forward({ x: c[i + 2], y: c[i + 3] });
    tracks[i] = (start.x + end.x) / 2;
    tracks[i + 1] = (start.y + end.y) / 2;
    tracks[i + 2] = end.x - start.x;
    tracks[i + 3] = end.y - start.y;
  }
  return tracks;
}

/** The tracks whose position passes a test, in their order. */
export function filterTracks(tracks: Tracks, keep: (track: number) => boolean): Tracks {
  const kept = new Float32Array(tracks.length);
  let next = 0;
  for (let at = 0; at < tracks.length; at += 4) {
    if (keep(at / 4)) for (let k = 0; k < 4; k++) kept[next++] = tracks[at + k];
  }
  return next === tracks.length ? tracks : kept.slice(0, next);
}
