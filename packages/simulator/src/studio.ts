import type { RgbaPicture } from '@rollstitch/core';
import type { Shot } from './camera.ts';
import type { Card } from './card.ts';
import { Renderer } from './renderer.ts';

/** Stages load each frame more than once, so pictures are kept up to this size in all. */
const PICTURE_BUDGET_BYTES = 96 * 2 ** 20;

/** Painting a scene costs several frames, so clips of one scene and lens share the last renderer while it lives. */
let shared: { scene: readonly Card[]; focalPx: number; renderer: WeakRef<Renderer> } | undefined;

/** A function that draws shots of a scene, and remembers the latest pictures. */
export function createStudio(scene: readonly Card[], focalPx: number): (shot: Shot, gain: number) => RgbaPicture {
  const pictures = new Map<Shot, RgbaPicture>();
  let renderer: Renderer | undefined;
  return (shot, gain) => {
    renderer ??= rendererFor(scene, focalPx);
    const picture = pictures.get(shot) ?? renderer.render(shot, gain);
    pictures.delete(shot);
    pictures.set(shot, picture);
    for (const oldest of pictures.keys()) {
      if (pictures.size * picture.data.length <= PICTURE_BUDGET_BYTES) break;
      pictures.delete(oldest);
    }
    return picture;
  };
}

function rendererFor(scene: readonly Card[], focalPx: number): Renderer {
  const known = shared?.scene === scene && shared.focalPx === focalPx ? shared.renderer.deref() : undefined;
  const renderer = known ?? new Renderer(scene, focalPx);
  shared = { scene, focalPx, renderer: new WeakRef(renderer) };
  return renderer;
}
