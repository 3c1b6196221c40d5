import { clamp } from '@rollstitch/core';
import { advance, cross, dot, normalised, scaled, subtract, type Vector3 } from '@rollstitch/math';
import type { Canvas } from './canvas.ts';
import { cornersOf, normalOf, opacityAt, silhouetteOf, UP, type Card } from './card.ts';

/** Towards the sun: an afternoon in the south-west. */
const SUN: Vector3 = normalised([-0.58, -0.62, -0.53]);

/** The red, green and blue of the light in the shade, and what the full sun adds. They multiply sRGB values. */
const SHADE = [0.6, 0.63, 0.73];
const SUNSHINE = [0.47, 0.4, 0.24];
/** A wall that is turned from the sun faces the sunlit side of the square, which throws this much back. */
const BOUNCE = 0.33;
/** Metres within which a card does not shade another: enough to pass over those that overlap in one plane. */
const CLEARANCE = 0.08;

/** Lights the painting of a flat card, with the shadows that the scene's other cards cast on it. */
export function illuminate(canvas: Canvas, card: Card, scene: readonly Card[]): void {
  const { width, height, data } = canvas.picture;
  const incidence = dot(normalOf(card), SUN);
  const shadow = new Uint8Array(width * height);
  if (incidence > 0 && !card.displacement) {
    for (const caster of scene) {
      if (caster === card || caster.kind === 'glow' || caster.displacement) continue;
      castShadow(caster.kind === 'round' ? turnedToSun(caster) : caster, card, canvas, shadow);
    }
  }
  const strength = incidence > 0 ? Math.min(1, 0.5 + incidence) : BOUNCE;
  for (let channel = 0; channel < 3; channel++) {
    const sunshine = SUNSHINE[channel] * strength;
    dim(data, channel, shadow, Math.round(65536 * (SHADE[channel] + sunshine)), Math.round((65536 * sunshine) / 255));
  }
}

/** Multiplies a channel by `gain` − `lossPerShadow` × shadow, in 16-bit fixed point. */
function dim(data: Uint8Array, channel: number, shadow: Uint8Array, gain: number, lossPerShadow: number): void {
  for (let i = 0; i < shadow.length; i++) {
    data[4 * i + channel] = Math.min(
      data[4 * i + 3],
      (data[4 * i + channel] * (gain - lossPerShadow * shadow[i])) >> 16,
    );
  }
}

function turnedToSun(card: Card): Card {
  const across = normalised(cross(UP, SUN));
  return { ...card, across, corner: advance(card.corner, subtract(card.across, across), card.width / 2) };
}

/** Deepens `shadow`, a byte for each texel of the receiver's canvas, where the caster hides the sun. */
function castShadow(caster: Card, receiver: Card, canvas: Canvas, shadow: Uint8Array): void {
  const { picture, density, margin } = canvas;
  const outline = cornersOf(caster, caster.corner).map((corner) =>
    towardsSun(receiver, subtract(corner, receiver.corner)),
  );
  if (outline.every(([, , gap]) => gap > -CLEARANCE)) return;
  const bounds = (axis: number, limit: number): number[] => {
    const texels = outline.map((spot) => spot[axis] * density + margin);
    return [Math.floor(Math.min(...texels)) - 2, Math.ceil(Math.max(...texels)) + 2].map((t) => clamp(t, 0, limit));
  };
  const [[left, right], [bottom, top]] = [bounds(0, picture.width), bounds(1, picture.height)];
  if (left === right || bottom === top) return;

  const silhouette = silhouetteOf(caster);
  const firstTexel = advance(receiver.corner, advance(receiver.across, receiver.up), (0.5 - margin) / density);
  const first = towardsSun(caster, subtract(firstTexel, caster.corner));
  const [xPerColumn, yPerColumn, gapPerColumn] = towardsSun(caster, scaled(receiver.across, 1 / density));
  const perRow = towardsSun(caster, scaled(receiver.up, 1 / density));
  for (let row = bottom; row < top; row++) {
    const [x, y, gap] = advance(first, perRow, row);
    for (let column = left, i = row * picture.width + left; column < right; column++, i++) {
      if (shadow[i] === 255 || gap + column * gapPerColumn < CLEARANCE / 4) continue;
      shadow[i] += (255 - shadow[i]) * opacityAt(silhouette, x + column * xPerColumn, y + column * yPerColumn);
    }
  }
}

/** Where the sunbeam through a point meets a card's plane, and how far towards the sun that is. Linear in `offset`. */
function towardsSun(card: Card, offset: Vector3): Vector3 {
  const normal = normalOf(card);
  const gap = -dot(normal, offset) / dot(normal, SUN);
  const met = advance(offset, SUN, gap);
  return [dot(met, card.across), dot(met, card.up), gap];
}
