import { clamp, type RgbaPicture } from '@rollstitch/core';
import { createRandom, gaussian } from '@rollstitch/math';
import type { Shot } from './camera.ts';
import type { Card } from './card.ts';
import { drawForeground, type Foreground } from './foreground.ts';
import { Renderer } from './renderer.ts';

/** Stages load each frame more than once, so pictures are kept up to this size in all. */
const PICTURE_BUDGET_BYTES = 96 * 2 ** 20;

/** Painting a scene costs several frames, so clips of one scene and lens share the last renderer while it lives. */
let shared: { scene: readonly Card[]; focalPx: number; renderer: WeakRef<Renderer> } | undefined;

/** What the sensor makes of the light. */
export interface Exposure {
  /** The factor on the scenery's sRGB values. */
  readonly gain: number;
  /** The standard deviation of the grain in grey levels, and its seed. */
  readonly noise: number;
  readonly seed: number;
}

/** A function that draws shots of a scene, and remembers the latest pictures. */
export function createStudio(
  scene: readonly Card[],
  foregrounds: readonly Foreground[],
  focalPx: number,
): (shot: Shot, exposure: Exposure) => RgbaPicture {
  const pictures = new Map<Shot, RgbaPicture>();
  let renderer: Renderer | undefined;
  const draw = (shot: Shot, { gain, noise, seed }: Exposure): RgbaPicture => {
    renderer ??= rendererFor(scene, focalPx);
    const picture = renderer.render(shot, gain);
    for (const thing of foregrounds) drawForeground(picture, thing, shot);
    if (noise) addNoise(picture, noise, seed);
    return picture;
  };
  return (shot, exposure) => {
    const picture = pictures.get(shot) ?? draw(shot, exposure);
    pictures.delete(shot);
    pictures.set(shot, picture);
    for (const oldest of pictures.keys()) {
      if (pictures.size * picture.data.length <= PICTURE_BUDGET_BYTES) break;
      pictures.delete(oldest);
    }
    return picture;
  };
}

function addNoise({ data }: RgbaPicture, deviation: number, seed: number): void {
  const random = createRandom(seed);
  for (let i = 0; i < data.length; i += 4) {
    const grain = Math.round(deviation * gaussian(random));
    for (let channel = i; channel < i + 3; channel++) data[channel] = clamp(data[channel] + grain, 0, 255);
  }
}

function rendererFor(scene: readonly Card[], focalPx: number): Renderer {
  const known = shared?.scene === scene && shared.focalPx === focalPx ? shared.renderer.deref() : undefined;
  const renderer = known ?? new Renderer(scene, focalPx);
  shared = { scene, focalPx, renderer: new WeakRef(renderer) };
  return renderer;
}
