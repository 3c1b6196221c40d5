import type { Correction, DeepPicture, Frame, GreyPicture, Picture, Point, PointMap } from '@rollstitch/core';
import { planeShapesOf, type PlaneShape } from '@rollstitch/core/internal';
import { holesIn, inpaint } from './holes.ts';

/** A way to the pixels of a frame and its neighbours, all in one format. */
export type Load<P> = (frames: readonly Frame[]) => Promise<P[]>;

/** Another frame's view of what a graphic hides. */
interface Donor {
  readonly picture: Picture | DeepPicture;
  readonly mask?: GreyPicture;
  /** From the frame with the graphic to this one. */
  readonly map: PointMap;
}

/** A donor's map is taken as a shift over blocks of this side. */
const BLOCK_PX = 8;
/** The nearest neighbours are asked. Farther ones would uncover more, but make the decoder seek. */
const MOST_DONORS = 4;

/** A picture is a neighbour several times while its decoder remembers it. */
const inpainted = new WeakMap<object, { readonly mask: GreyPicture; readonly erased: Picture | DeepPicture }>();

/**
 * Draws a frame with its burnt-in graphics where they were. They are lifted off it and its neighbours, `draw` warps
 * the scenery alone, and they are laid back on top. What they hid is found by the camera's motion alone: under a
 * graphic, flow sees only the graphic.
 */
export async function drawUnderGraphics<P extends Picture | DeepPicture>(
  { frame, warp, neighbours }: Correction,
  load: Load<P>,
  draw: (load: Load<P>) => Promise<P>,
  signal?: AbortSignal,
): Promise<P> {
  const bare = async (each: Frame, picture: P): Promise<P> => {
    const mask = await each.burntIn?.(signal);
    if (!mask) return picture;
    const known = inpainted.get(picture);
    const erased = known?.mask === mask ? (known.erased as P) : erase(picture, mask, []);
    inpainted.set(picture, { mask, erased });
    return erased;
  };
  const loadScenery =
    (own?: P): Load<P> =>
    async (frames) => {
      const pictures = await load(frames);
      for (const [i, each] of frames.entries()) pictures[i] = own && i === 0 ? own : await bare(each, pictures[i]);
      return pictures;
    };
  const mask = await frame.burntIn?.(signal);
  if (!mask) return draw(loadScenery());

  const near = neighbours.filter((each) => !each.frame.load.deep === !frame.load.deep).slice(0, MOST_DONORS);
  const [original, ...pictures] = await load([frame, ...near.map((neighbour) => neighbour.frame)]);
  const donors: Donor[] = [];
  for (const [i, neighbour] of near.entries()) {
    const map: PointMap = (point) => neighbour.warp.inverse(warp.forward(point));
    donors.push({ picture: pictures[i], mask: await neighbour.frame.burntIn?.(signal), map });
  }
  const scenery = erase(original, mask, donors);
  const drawn = await draw(loadScenery(scenery));
  layBack(drawn, original, scenery, mask);
  return drawn;
}

/** A copy of a picture with scenery in place of what the mask hides: from the first donor that saw it, or inpainted. */
function erase<P extends Picture | DeepPicture>(picture: P, mask: GreyPicture, donors: readonly Donor[]): P {
  const data = picture.data.slice();
  const shifts = donors.map(({ map }) => shiftsOf(map));
  for (const plane of planeShapesOf(picture, picture)) {
    const { indices, hidden } = holesIn(mask, plane);
    const [samples, open] = [data.subarray(plane.start), hidden.slice()];
    donors.forEach((donor, i) => borrow(samples, plane, indices, open, donor, shifts[i]));
    inpaint(samples, plane, indices, open);
  }
  return { ...picture, data };
}

function shiftsOf(map: PointMap): (x: number, y: number) => Point {
  const known = new Map<number, Point>();
  return (x, y) => {
    const column = Math.floor(x / BLOCK_PX);
    const row = Math.floor(y / BLOCK_PX);
    const key = row * 2 ** 14 + column;
    let shift = known.get(key);
    if (!shift) {
      const middle = { x: (column + 0.5) * BLOCK_PX, y: (row + 0.5) * BLOCK_PX };
      const there = map(middle);
      known.set(key, (shift = { x: there.x - middle.x, y: there.y - middle.y }));
    }
    return shift;
  };
}

function borrow(
  samples: Uint8Array | Uint16Array,
  plane: PlaneShape,
  indices: Int32Array,
  open: Uint8Array,
  { picture, mask }: Donor,
  shiftAt: (x: number, y: number) => Point,
): void {
  const { width, height, channels, subsampling } = plane;
  const source = picture.data.subarray(plane.start);
  const hidden = mask && holesIn(mask, plane).hidden;
  for (const index of indices) {
    if (!open[index]) continue;
    const column = index % width;
    const row = (index - column) / width;
    const shift = shiftAt(column * subsampling.x, row * subsampling.y);
    const x = column + shift.x / subsampling.x;
    const y = row + shift.y / subsampling.y;
    if (!(x >= 0 && y >= 0 && x < width - 1 && y < height - 1)) continue;
    const at = Math.floor(y) * width + Math.floor(x);
    if (hidden && (hidden[at] || hidden[at + 1] || hidden[at + width] || hidden[at + width + 1])) continue;
    for (let channel = 0, i = channels * at; channel < channels; channel++, i++) {
      const below = i + channels * width;
      const upper = source[i] + (x % 1) * (source[i + channels] - source[i]);
      const lower = source[below] + (x % 1) * (source[below + channels] - source[below]);
      samples[channels * index + channel] = upper + (y % 1) * (lower - upper) + 0.5;
    }
    open[index] = 0;
  }
}

/** On a mask's rim only what the graphic added to the scenery is laid back, so that no halo of the old scenery stays. */
function layBack<P extends Picture | DeepPicture>(drawn: P, original: P, scenery: P, mask: GreyPicture): void {
  for (const plane of planeShapesOf(drawn, drawn)) {
    const { indices, onRim } = holesIn(mask, plane);
    const { start, channels, bits } = plane;
    indices.forEach((index, k) => {
      for (let i = start + channels * index; i < start + channels * (index + 1); i++) {
        const value = original.data[i] + onRim[k] * (drawn.data[i] - scenery.data[i]);
        drawn.data[i] = Math.min(Math.max(value + 0.5, 0), 2 ** bits - 1);
      }
    });
  }
}
