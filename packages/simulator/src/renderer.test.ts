import { mean } from '@rollstitch/core';
import { IDENTITY_MATRIX } from '@rollstitch/math';
import { createLens } from './camera.ts';
import { UP } from './card.ts';
import { Renderer } from './renderer.ts';

const LENS = createLens({ width: 100, height: 60 }, 90);
const poseAt = () => ({ rotation: IDENTITY_MATRIX, position: [0, 0, 0] });
const SHOT = { lens: LENS, poseAt, start: 0, clock: { perX: 0, perY: 0, offset: 0 } };

/** A card that faces the camera, painted in one colour. At a depth of 50 a metre is a pixel. */
function card(left, width, depth, colour, opacity = 1) {
  const paint = (canvas) => canvas.rect(0, 0, width, 200, colour, opacity);
  return { corner: [left, 100, depth], across: [1, 0, 0], up: UP, width, height: 200, kind: 'glow', paint };
}

function middleRow(scene, channel = 0) {
  const { data } = new Renderer(scene, LENS.focalPx).render(SHOT);
  return Array.from({ length: 100 }, (_, x) => data[4 * (3000 + x) + channel]);
}

const BLACK = card(-300, 600, 200, 0);

test('an edge falls where the pinhole puts it, to a small part of a pixel', () => {
  for (const left of [-20, -20.3, 7.55]) {
    const row = middleRow([BLACK, card(left, 100, 50, 0xffffff)]);
    expect(Math.abs((100 * mean(row)) / 255 - (50 - left))).toBeLessThan(0.1);
  }
});

test('nearer cards lie over farther ones, in whatever order they are given', () => {
  const scene = [card(-100, 200, 60, 0xc80000), card(0, 100, 50, 0x000064, 0.5)];
  for (const cards of [scene, scene.toReversed()]) {
    expect([middleRow(cards, 0)[20], middleRow(cards, 0)[80], middleRow(cards, 2)[80]]).toEqual([200, 100, 50]);
  }
});

test('stripes finer than a pixel lose most of their contrast', () => {
  const paint = (canvas) => Array.from({ length: 300 }, (_, i) => canvas.rect(0.7 * i, 0, 0.35, 200, 0xffffff));
  const row = middleRow([BLACK, { ...card(-100, 200, 50, 0), paint, distance: 8 }]);
  expect(Math.max(...row.map((level) => Math.abs(level - 127.5)))).toBeLessThan(127.5 / 3);
});
