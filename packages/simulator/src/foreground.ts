import { clamp, type Point, type RgbaPicture, type Size } from '@rollstitch/core';
import { FRAME_RATE } from './camera-path.ts';
import { exposureTime, type Shot } from './camera.ts';
import { Canvas } from './canvas.ts';
import { opacityAt, silhouetteOf, type Painting } from './card.ts';
import { tone } from './colour.ts';
import { Chance } from './square/chance.ts';
import { paintText } from './square/lettering.ts';

/** Something that goes with the camera, and so lies flat on the picture. Its lengths are in picture heights. */
export interface Foreground extends Painting {
  /** Its lower left corner at a time in frame periods, from the middle of the picture's lower edge, with y up. */
  readonly cornerAt: (time: number) => Point;
}

const SKIN = 0xc98f6b;
/** Frame periods that a hand takes to come or go. */
const HAND_APPROACH = 3;
const MARGIN = 2;
const canvases = new WeakMap<Foreground, Canvas>();

/** A head and shoulders at arm's length, rich in corners, which sway a little as the arm gives. */
export function head(): Foreground {
  const wave = (time: number, hertz: number): number => Math.sin((2 * Math.PI * hertz * time) / FRAME_RATE);
  const paint = (canvas: Canvas): void => {
    const chance = new Chance(5);
    const speckle = (x: number, y: number, radiusX: number, radiusY: number, colour: number, count: number): void => {
      canvas.ellipse(x, y, radiusX, radiusY, colour);
      for (let i = 0; i < count; i++) {
        const [angle, reach] = [chance.between(0, 2 * Math.PI), 0.94 * Math.sqrt(chance.between(0, 1))];
        const [left, foot] = [x + reach * radiusX * Math.cos(angle), y + reach * radiusY * Math.sin(angle)];
        canvas.rect(left, foot, 0.014, 0.014, tone(colour, chance.between(-0.5, 0.5)));
      }
    };
    speckle(0.7, 0, 0.68, 0.32, 0x3f6fa8, 900);
    speckle(0.7, 0.64, 0.35, 0.36, 0x4a3020, 600);
    speckle(0.7, 0.55, 0.29, 0.34, SKIN, 250);
    for (const x of [0.58, 0.82]) {
      canvas.ellipse(x, 0.62, 0.055, 0.028, 0xf4f1ea);
      canvas.ellipse(x, 0.62, 0.024, 0.024, 0x23242a);
    }
    canvas.ellipse(0.7, 0.37, 0.1, 0.025, 0x9c3d3d);
  };
  const cornerAt = (time: number): Point => ({ x: 0.03 * wave(time, 0.7) - 0.7, y: 0.015 * wave(time, 1.1) - 0.04 });
  return { width: 1.4, height: 1.02, paint, cornerAt };
}

/** A title and a subtitle, burnt into a picture that is `aspect` times as wide as high. */
export function captions(aspect: number): Foreground {
  const paint = (canvas: Canvas): void => {
    const letter = Math.min(0.06, aspect / 28);
    canvas.rect(0.04 * aspect, 0.85, 10 * letter, 1.8 * letter, 0x8c2730);
    paintText(canvas, 'TOWN NEWS', 0.04 * aspect + 5 * letter, 0.85 + 0.4 * letter, letter, 0xffffff);
    paintText(canvas, 'A WALK ACROSS THE MARKET', aspect / 2 + 0.1 * letter, 0.08 - 0.1 * letter, letter, 0);
    paintText(canvas, 'A WALK ACROSS THE MARKET', aspect / 2, 0.08, letter, 0xffffff);
  };
  return { width: aspect, height: 1, paint, cornerAt: () => ({ x: -aspect / 2, y: 0 }) };
}

/** A dim, creased palm that rises over the lens, hides all of frames `first` to `last` as it rubs about, and sinks. */
export function hand(aspect: number, [first, last]: readonly [number, number]): Foreground {
  const [width, height] = [aspect + 0.4, 1.3];
  const paint = (canvas: Canvas): void => {
    const chance = new Chance(9);
    canvas.gradient(0, 0, width, height, [tone(SKIN, -0.75), tone(SKIN, -0.5)]);
    for (let i = 0; i < 200 * width; i++) {
      const [x, y] = [chance.between(0.06, width - 0.06), chance.between(0.06, height - 0.06)];
      const [radiusX, radiusY] = [chance.between(0.01, 0.05), chance.between(0.01, 0.05)];
      canvas.ellipse(x, y, radiusX, radiusY, tone(SKIN, chance.between(-0.9, -0.3)), 0.5);
    }
  };
  const cornerAt = (time: number): Point => {
    const away = clamp(Math.max(first - time, time - last - 1) / HAND_APPROACH, 0, 1);
    return { x: 0.15 * Math.sin(0.3 * time) - width / 2, y: 0.08 * Math.sin(0.23 * time) - 0.15 - height * away };
  };
  return { width, height, paint, cornerAt };
}

/** The last of the foregrounds that covers a point of a shot, and where that spot of it lies in another shot. */
export function touch(
  foregrounds: readonly Foreground[],
  shot: Shot,
  point: Point,
): { thing: Foreground; seenIn: (other: Shot) => Point } | undefined {
  const time = exposureTime(shot, point);
  const thing = foregrounds.findLast((candidate) => {
    const { x, y } = spotOf(candidate, shot.lens, point, time);
    return opacityAt(silhouetteOf(candidate), x, y) >= 0.5;
  });
  if (!thing) return undefined;
  const [before, { height }] = [thing.cornerAt(time), shot.lens];
  const seenIn = (other: Shot): Point => {
    // The scanline depends on the place, and the place on the scanline's time.
    let seen = point;
    for (let i = 0; i < 30; i++) {
      const { x, y } = thing.cornerAt(exposureTime(other, seen));
      seen = { x: point.x + (x - before.x) * height, y: point.y - (y - before.y) * height };
    }
    return seen;
  };
  return { thing, seenIn };
}

/** Lays a foreground over the picture of a shot. */
export function drawForeground({ width, height, data }: RgbaPicture, thing: Foreground, shot: Shot): void {
  const { picture: texture, density } = canvasOf(thing, height);
  const [texels, stride] = [texture.data, 4 * texture.width];
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const spot = spotOf(thing, shot.lens, { x, y }, exposureTime(shot, { x, y }));
      const [u, v] = [spot.x * density + MARGIN - 0.5, spot.y * density + MARGIN - 0.5];
      if (!(u >= 0 && v >= 0 && u < texture.width - 1 && v < texture.height - 1)) continue;
      const [s, t, low] = [u % 1, v % 1, Math.floor(v) * stride + 4 * Math.floor(u)];
      const along = (i: number): number => texels[i] + s * (texels[i + 4] - texels[i]);
      const sample = (channel: number): number => (1 - t) * along(low + channel) + t * along(low + stride + channel);
      const clear = 1 - sample(3) / 255;
      for (let channel = 0, i = 4 * (y * width + x); channel < 3 && clear < 1; channel++, i++) {
        data[i] = Math.min(255, Math.round(clear * data[i] + sample(channel)));
      }
    }
  }
}

/** The spot of a foreground that lies under a point of the picture. */
function spotOf(thing: Foreground, { width, height }: Size, { x, y }: Point, time: number): Point {
  const corner = thing.cornerAt(time);
  return { x: (x + 0.5 - width / 2) / height - corner.x, y: (height - 0.5 - y) / height - corner.y };
}

function canvasOf(thing: Foreground, density: number): Canvas {
  let canvas = canvases.get(thing);
  if (!canvas) {
    const [columns, rows] = [thing.width, thing.height].map((side) => Math.ceil(side * density) + 2 * MARGIN);
    canvases.set(thing, (canvas = new Canvas(columns, rows, density, MARGIN)));
    thing.paint(canvas);
  }
  return canvas;
}
