import type { Canvas, Spot } from '../canvas.ts';
import { UP, type Card } from '../card.ts';
import { tone } from '../colour.ts';
import { Chance } from './chance.ts';

import { paintDoor } from './shop.ts';
import { paintLedge, paintWindow, SHADOW } from './windows.ts';

const [WIDTH, EAVES, HEIGHT] = [6.4, 23, 32];
const [STONE, TRIM, COPPER] = [0xdcc49a, 0xf3e8cf, 0x5fa592];

/** A clock tower that faces south, centred on a point of the ground plan. */
export function clockTower(x: number, z: number): Card {
  const corner = [x - WIDTH / 2, 0, z] as const;
  return { corner, across: [1, 0, 0], up: UP, width: WIDTH, height: HEIGHT, kind: 'flat', paint };
}

function paint(canvas: Canvas): void {
  const chance = new Chance(7);
  const middle = WIDTH / 2;
  const tip: Spot = [middle, HEIGHT - 1.2];
  canvas.rect(middle - 0.06, HEIGHT - 2, 0.12, 2, 0x8a6d2a);
  [0.2, 1.7, 4.7].forEach((left, face, edges) => {
    canvas.polygon(
      [[left, EAVES], [(edges[face + 1] ?? WIDTH - 0.25) + 0.05, EAVES], tip],
      tone(COPPER, 0.25 - 0.28 * face),
    );
  });
  canvas.ellipse(...tip, 0.26, 0.26, 0xe2b94a);

  canvas.rect(0.3, 0, WIDTH - 0.6, EAVES, tone(STONE, -0.2));
  for (let course = 0; course < 2 * EAVES; course++) {
    for (let left = 0.3, length; left < WIDTH - 0.31; left += length) {
      length = Math.min(chance.between(0.6, 1.3), WIDTH - 0.3 - left);
      canvas.rect(left, course / 2, length - 0.03, 0.47, tone(STONE, chance.between(-0.12, 0.16)));
    }
  }
  for (const x of [1, WIDTH - 0.3]) canvas.rect(x - 0.7, 0, 0.7, EAVES, TRIM, 0.55);
  canvas.rect(1, 0, 0.16, EAVES, SHADOW, 0.3);
  for (const y of [4.6, 13, 18.2, EAVES - 0.2]) paintLedge(canvas, 0, y, WIDTH - 0.05, 0.38, TRIM);
  for (const x of [middle - 1.05, middle + 1.05]) {
    for (const [radius, colour] of [
      [0.82, TRIM],
      [0.6, 0x2a2630],
    ]) {
      canvas.ellipse(x, 21.1, radius, radius, colour);
      canvas.rect(x - radius, 18.9, 2 * radius, 2.2, colour);
    }
  }
  for (const y of [6, 9.7])
    paintWindow(canvas, middle, y, { width: 1.1, height: 1.9, trim: TRIM, head: 'arch', bars: 2 }, chance);
  paintDoor(canvas, middle, TRIM, 0x5a3620);
  paintClock(canvas, middle, 15.6);
}

function paintClock(canvas: Canvas, x: number, y: number): void {
  const at = (hour: number, radius: number): Spot => [
    x + radius * Math.sin((hour * Math.PI) / 6),
    y + radius * Math.cos((hour * Math.PI) / 6),
  ];
  canvas.ellipse(x + 0.12, y - 0.12, 1.85, 1.85, SHADOW, 0.35);
  canvas.ellipse(x, y, 1.85, 1.85, 0x27406b);
  canvas.ellipse(x, y, 1.6, 1.6, 0xfaf5e6);
  for (let hour = 0; hour < 12; hour++) canvas.line(at(hour, 1.15), at(hour, 1.5), 0.14, 0x22252c);
  canvas.line(at(3.85, -0.2), at(3.85, 0.9), 0.2, 0x22252c);
  canvas.line(at(10.2, -0.25), at(10.2, 1.35), 0.14, 0x22252c);
}
