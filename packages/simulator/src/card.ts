import { advance, cross, dot, subtract, type Vector3 } from '@rollstitch/math';
import type { Ray } from './camera.ts';
import { Canvas } from './canvas.ts';

/** A square pattern that repeats over a card and multiplies its colour, with mid-grey as 1. */
export interface Grain {
  /** Its side in metres. */
  readonly size: number;
  /** The distance in metres from which it has to look sharp. */
  readonly distance: number;
  readonly paint: (canvas: Canvas) => void;
}

/** A rectangle and what is painted on it. */
export interface Painting {
  readonly width: number;
  readonly height: number;
  /** Must paint the same picture each time, at any density. */
  readonly paint: (canvas: Canvas) => void;
}

/** A painted, flat rectangle in space, transparent where it is left bare. Scenes are made of nothing else. */
export interface Card extends Painting {
  /** The lower left corner in metres: x east, y down, z north. */
  readonly corner: Vector3;
  /** Unit vectors along its foot and up its side. */
  readonly across: Vector3;
  readonly up: Vector3;
  /**
   * `flat` is lit by the sun, and casts and takes shadows. `round` stands for a tree or a post: its light is painted
   * on, and it turns to the sun to cast its shadow. `glow` is neither lit nor solid.
   */
  readonly kind: 'flat' | 'round' | 'glow';
  readonly grain?: Grain;
  /** The distance in metres from which it has to look sharp. Default: its distance from the camera. */
  readonly distance?: number;
  /** How far it has moved at a time in frame periods. */
  readonly displacement?: (time: number) => Vector3;
}

/** Straight up. */
export const UP: Vector3 = [0, -1, 0];

/** Texels along the longer side of a silhouette. */
const SILHOUETTE_SIDE = 192;
const silhouettes = new WeakMap<Card['paint'], Canvas>();

/** The unit normal on a card's painted side. */
export function normalOf({ across, up }: Card): Vector3 {
  return cross(across, up);
}

/** A card's corner at a time. */
export function cornerAt({ corner, displacement }: Card, time: number): Vector3 {
  return displacement ? advance(corner, displacement(time)) : corner;
}

/** A card's four corners, were the first of them at `corner`. */
export function cornersOf({ across, up, width, height }: Card, corner: Vector3): Vector3[] {
  return [corner, advance(corner, across, width)].flatMap((foot) => [foot, advance(foot, up, height)]);
}

/** A small painting of a card, for its alpha. */
export function silhouetteOf({ width, height, paint }: Painting): Canvas {
  let canvas = silhouettes.get(paint);
  if (!canvas) {
    const density = SILHOUETTE_SIDE / Math.max(width, height);
    canvas = new Canvas(Math.ceil(width * density) + 4, Math.ceil(height * density) + 4, density, 2);
    paint(canvas);
    silhouettes.set(paint, canvas);
  }
  return canvas;
}

/** The opacity of a painting, from 0 to 1, at a spot in metres. */
export function opacityAt({ picture, density, margin }: Canvas, x: number, y: number): number {
  const { width, height, data } = picture;
  const u = x * density + margin - 0.5;
  const v = y * density + margin - 0.5;
  if (!(u >= 0 && v >= 0 && u < width - 1 && v < height - 1)) return 0;
  const s = u - (u | 0);
  const t = v - (v | 0);
  const low = 4 * ((v | 0) * width + (u | 0)) + 3;
  const high = low + 4 * width;
  return (
    ((1 - t) * (data[low] + s * (data[low + 4] - data[low])) + t * (data[high] + s * (data[high + 4] - data[high]))) /
    255
  );
}

/** The nearest solid card on a ray and its depth; none where the ray reaches the sky. */
export function firstHit(cards: readonly Card[], ray: Ray, time: number): { card: Card; depth: number } | undefined {
  let nearest: { card: Card; depth: number } | undefined;
  for (const card of cards) {
    if (card.kind === 'glow') continue;
    const normal = normalOf(card);
    const corner = cornerAt(card, time);
    const depth = (dot(normal, corner) - dot(normal, ray.origin)) / dot(normal, ray.direction);
    if (!(depth > 0 && depth < (nearest?.depth ?? Infinity))) continue;
    const offset = advance(subtract(ray.origin, corner), ray.direction, depth);
    const x = dot(offset, card.across);
    const y = dot(offset, card.up);
    if (x < 0 || y < 0 || x > card.width || y > card.height) continue;
    if (opacityAt(silhouetteOf(card), x, y) >= 0.5) nearest = { card, depth };
  }
  return nearest;
}
