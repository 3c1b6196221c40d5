import { centreOf, clamp, scanTime, type Matrix3, type RgbaPicture } from '@rollstitch/core';
import { Kernel } from '@rollstitch/core/internal';
import {
  advance,
  cross,
  dot,
  norm,
  normalised,
  scaled,
  subtract,
  transform,
  transpose,
  type Vector3,
} from '@rollstitch/math';
import { castRay, exposureTime, focalAt, freeze, type CameraPose, type Shot } from './camera.ts';
import { Canvas } from './canvas.ts';
import { cornerAt, cornersOf, normalOf, UP, type Card, type Grain } from './card.ts';
import { KERNELS } from './generated/kernels.ts';
import { illuminate } from './sunlight.ts';

/** A painting in the kernel's memory. */
interface Texture {
  readonly address: number;
  /** Texels a metre. */
  readonly density: number;
}

/** These follow the layouts in `assembly/`. */
const TEXTURE_HEADER_BYTES = 16;
const TEXTURE_BLOCK = 16;
const VIEW_WORDS = 16;

/** Bare texels round a card, in which its edges fade. */
const MARGIN = 8;
/** Texels to a pixel, where a card is seen from its usual distance. */
const OVERSAMPLING = 1.4;
/** Textures grow no finer beyond this focal length, which holds their memory to about 300 MB. */
const MAX_SHARP_FOCAL_PX = 1400;
/** Metres: nearer cards are not painted any finer. */
const MIN_SHARP_DISTANCE = 6;
/** Radians by which a card may lie outside the view and still be drawn, for the moments that are not tested. */
const CULLING_SLACK = 0.08;

/** Draws a scene scanline by scanline, each from its own pose. Cards are painted when first seen. */
export class Renderer {
  readonly #kernel = new Kernel<Record<'buildLevels' | 'setCamera' | 'drawScanline', (...values: number[]) => void>>(
    KERNELS,
  );
  readonly #textures = new Map<Card | Grain, Texture>();
  readonly #scene: readonly Card[];
  /** The texels a metre that look sharp from one metre away. */
  readonly #sharpness: number;

  constructor(scene: readonly Card[], focalPx: number) {
    this.#scene = scene;
    this.#sharpness = OVERSAMPLING * Math.min(focalPx, MAX_SHARP_FOCAL_PX);
  }

  /** The picture of a shot. `gain` multiplies its sRGB values. */
  render(shot: Shot, gain = 1): RgbaPicture {
    const { width, height, barrel, fisheye } = shot.lens;
    const kernel = this.#kernel;
    const cards = cardsInView(this.#scene, shot);
    const textures = cards.map((card) => this.#textureOf(card));
    const grains = cards.map(({ grain }) => grain && this.#grainOf(grain));
    const centre = centreOf(shot.lens);
    const byColumns = shot.clock.perX !== 0;
    const [lineCount, length] = byColumns ? [width, height] : [height, width];

    return kernel.scoped(() => {
      const target = kernel.allocate(4 * width * height);
      const views = kernel.allocate(4 * VIEW_WORDS * cards.length);
      const floats = kernel.floats(views, VIEW_WORDS * cards.length);
      const integers = kernel.integers(views, VIEW_WORDS * cards.length);
      textures.forEach(({ address, density }, i) => {
        integers.set([address, grains[i]?.address ?? 0], VIEW_WORDS * i + 12);
        floats[VIEW_WORDS * i + 14] = (grains[i]?.density ?? 0) / density;
      });
      for (let line = 0; line < lineCount; line++) {
        const [x, y, stepX, stepY] = byColumns ? [line, 0, 0, 1] : [0, line, 1, 0];
        const time = exposureTime(shot, { x, y });
        kernel.call.setCamera(focalAt(shot, time), barrel, fisheye, gain);
        const pose = shot.poseAt(time);
        const toCamera = transpose(pose.rotation);
        cards.forEach((card, i) => writeView(floats, VIEW_WORDS * i, card, textures[i].density, toCamera, pose, time));
        const pixels = [x - centre.x, y - centre.y, stepX, stepY, length];
        const bytes = [target + 4 * (y * width + x), 4 * (stepY * width + stepX)];
        kernel.call.drawScanline(views, cards.length, ...pixels, ...transform(toCamera, UP), ...bytes);
      }
      return { format: 'rgba', width, height, data: kernel.take(target, 4 * width * height) };
    });
  }

  #textureOf(card: Card): Texture {
    return this.#texture(card, () => {
      const density = this.#sharpness / (card.distance ?? Math.max(MIN_SHARP_DISTANCE, distanceFromCentre(card)));
      const [columns, rows] = [card.width, card.height].map((side) => wholeBlocks(side * density + 2 * MARGIN));
      const canvas = new Canvas(columns, rows, density, MARGIN);
      card.paint(canvas);
      if (card.kind === 'flat') illuminate(canvas, card, this.#scene);
      return canvas;
    });
  }

  #grainOf(grain: Grain): Texture {
    return this.#texture(grain, () => {
      const side = wholeBlocks((grain.size * this.#sharpness) / grain.distance);
      const canvas = new Canvas(side, side, side / grain.size, 0);
      grain.paint(canvas);
      return canvas;
    });
  }

  #texture(key: Card | Grain, paint: () => Canvas): Texture {
    const known = this.#textures.get(key);
    if (known) return known;
    const { picture, density } = paint();
    const address = this.#kernel.allocate(TEXTURE_HEADER_BYTES + (4 / 3) * picture.data.length);
    this.#kernel.integers(address, 2).set([picture.width, picture.height]);
    this.#kernel.bytes(address + TEXTURE_HEADER_BYTES, picture.data.length).set(picture.data);
    this.#kernel.call.buildLevels(address);
    this.#textures.set(key, { address, density });
    return { address, density };
  }
}

function wholeBlocks(texels: number): number {
  return TEXTURE_BLOCK * Math.ceil(texels / TEXTURE_BLOCK);
}

/** The distance from the middle of the scene to the nearest point of a card. */
function distanceFromCentre({ corner, across, up, width, height }: Card): number {
  const foot = advance(corner, across, clamp(-dot(corner, across), 0, width));
  return norm(advance(foot, up, clamp(-dot(corner, up), 0, height)));
}

/** The cards that the camera may see at the first, the middle or the last scanline. */
function cardsInView(scene: readonly Card[], shot: Shot): Card[] {
  const middle = scanTime(shot.clock, centreOf(shot.lens));
  const frusta = [0, middle, 2 * middle].map((delay) => frustumOf(freeze(shot, delay)));
  return scene.filter((card) => {
    const corners = cornersOf(card, cornerAt(card, shot.start + middle));
    return frusta.some((maySee) => maySee(corners));
  });
}

/** A test of whether a global-shutter shot may see some of the convex shape with the given corners. */
function frustumOf(shot: Shot): (corners: readonly Vector3[]) => boolean {
  const { width, height } = shot.lens;
  const rays = [0, width, width, 0].map((x, i) => castRay(shot, { x, y: i < 2 ? 0 : height }));
  // Corners that look sideways or behind bound nothing.
  if (dot(castRay(shot, centreOf(shot.lens)).direction, rays[0].direction) <= 0) return () => true;
  const inwards = rays.map(({ direction }, i) => normalised(cross(direction, rays[(i + 1) % 4].direction)));
  return (corners) => {
    const directions = corners.map((corner) => normalised(subtract(corner, rays[0].origin)));
    return inwards.every((normal) => directions.some((direction) => dot(normal, direction) > -CULLING_SLACK));
  };
}

/** Writes the map from a camera's rays to a card's texels, column after column. */
function writeView(
  view: Float32Array,
  offset: number,
  card: Card,
  density: number,
  toCamera: Matrix3,
  { position }: CameraPose,
  time: number,
): void {
  const eye = subtract(position, cornerAt(card, time));
  const normal = normalOf(card);
  // A camera in the card's own plane sees nothing of it.
  const inverseDepth = scaled(transform(toCamera, normal), -1 / (dot(normal, eye) || Infinity));
  const texels = (axis: Vector3): Vector3 =>
    advance(scaled(transform(toCamera, axis), density), inverseDepth, dot(axis, eye) * density + MARGIN);
  const u = texels(card.across);
  const v = texels(card.up);
  for (let i = 0; i < 3; i++) {
    view[offset + 4 * i] = u[i];
    view[offset + 4 * i + 1] = v[i];
    view[offset + 4 * i + 2] = inverseDepth[i];
    view[offset + 4 * i + 3] = 0;
  }
}
