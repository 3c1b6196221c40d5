import { clamp, type Matches } from '@rollstitch/core';
import { sensorWarp, type Sensor } from '../sensor.ts';

/** Tracks in half sides, four numbers each: the midpoint's x and y, then the flow's. Any leading part is well spread. */
export type Tracks = Float32Array;

/** Tracking noise and small errors of the model, in half sides: half a pixel at 720p. It scales the robust losses. */
export const NOISE = 0.5 / 640;

const CELLS_PER_SIDE = 10;
const CELL_COUNT = CELLS_PER_SIDE ** 2;
/** Coprime with the number of cells, so that stepping by it visits them all, scattered over the frame. */
const CELL_STRIDE = 37;

/** At most `most` of a pair's matches, taken in turn from the cells of a grid so that no busy corner outvotes the rest. */
export function toTracks({ coordinates: c }: Matches, sensor: Sensor, most: number): Tracks {
  const cellOf = (share: number): number => clamp(Math.floor(share * CELLS_PER_SIDE), 0, CELLS_PER_SIDE - 1);
  const cells = Array.from({ length: CELL_COUNT }, (): number[] => []);
  let available = 0;
  for (let i = 0; i < c.length; i += 4) {
    if (!Number.isFinite(c[i] + c[i + 1] + c[i + 2] + c[i + 3])) continue;
    cells[cellOf(c[i + 1] / sensor.height) * CELLS_PER_SIDE + cellOf(c[i] / sensor.width)].push(i);
    available++;
  }
  const { forward } = sensorWarp(sensor);
  const tracks = new Float32Array(4 * Math.min(most, available));
  for (let visit = 0, next = 0; next < tracks.length; visit++) {
    const cell = cells[(visit * CELL_STRIDE) % CELL_COUNT];
    if (cell.length === 0) continue;
    // Matches come row after row. Taking each cell's first would leave bands of scanlines without any.
    const [i] = cell.splice(visit % cell.length, 1);
    const start = forward({ x: c[i], y: c[i + 1] });
    const end = forward({ x: c[i + 2], y: c[i + 3] });
    tracks[next++] = (start.x + end.x) / 2;
    tracks[next++] = (start.y + end.y) / 2;
    tracks[next++] = end.x - start.x;
    tracks[next++] = end.y - start.y;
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
