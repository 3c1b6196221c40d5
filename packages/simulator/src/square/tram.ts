import type { Vector3 } from '@rollstitch/math';
import { FRAME_RATE, toAndFro } from '../camera-path.ts';
import type { Canvas } from '../canvas.ts';
import { UP, type Card } from '../card.ts';
import { tone } from '../colour.ts';
import { Chance } from './chance.ts';
import { TRAM_LINE } from './ground.ts';
import { paintText } from './lettering.ts';
import { paintGlass, paintLedge, SHADOW } from './windows.ts';

const [LENGTH, HEIGHT] = [11, 3.7];
const [YELLOW, CREAM, DARK] = [0xeeb020, 0xf5edd8, 0x23242a];
const COATS = [0xb8425a, 0x3f6fa8, 0x4f8a5b, 0xd9d2c0, 0xd9803b];

/** A tram that drives to and fro across the first view, at 3 metres a second. */
export function tram(): Card {
  const displacement = (time: number): Vector3 => [toAndFro(time / FRAME_RATE - 0.5, 3, 4), 0, 0];
  const corner = [-LENGTH / 2, 0, TRAM_LINE] as const;
  return {
    corner,
    across: [1, 0, 0],
    up: UP,
    width: LENGTH,
    height: HEIGHT,
    kind: 'flat',
    displacement,
    paint,
  };
}

function paint(canvas: Canvas): void {
  const chance = new Chance(28);
  canvas.gradient(0.3, 0, LENGTH - 0.6, 0.6, [SHADOW, DARK], [0.6, 1]);
  for (const x of [1.9, 3.1, 7.9, 9.1]) {
    for (const [radius, colour] of [
      [0.38, 0x17181c],
      [0.27, 0x5b5f66],
      [0.09, DARK],
    ])
      canvas.ellipse(x, 0.38, radius, radius, colour);
  }
  // prettier-ignore
  canvas.polygon([[0.05, 3], [LENGTH - 0.05, 3], [LENGTH - 0.6, 3.3], [0.6, 3.3]], 0x9b9ea3);
  canvas.rect(2.6, 3.25, 5.8, 0.45, 0x8c2730);
  paintText(canvas, 'OLD TOWN  HARBOUR', LENGTH / 2, 3.35, 0.25, CREAM);
  canvas.gradient(0.1, 0.5, LENGTH - 0.2, 1.15, [tone(YELLOW, -0.2), tone(YELLOW, 0.1)]);
  canvas.rect(0.1, 1.6, LENGTH - 0.2, 1.42, CREAM);
  for (let x = 0.35; x < LENGTH - 1; x += 1.16) {
    paintGlass(canvas, x, 1.72, 1, 1.1, chance);
    if (chance.happens(0.7)) paintPassenger(canvas, x + chance.between(0.3, 0.7), chance.between(2.15, 2.3), chance);
    canvas.rect(x, chance.between(2.45, 2.65), 1, 0.045, 0x8a5a2c);
    canvas.rect(x - 0.09, 0.5, 0.02, 1.1, SHADOW, 0.4);
    for (let y = 0.62; y < 1.5; y += 0.2) canvas.rect(x - 0.04, y, 0.03, 0.03, SHADOW, 0.5);
  }
  ['GELATO', 'CITY TOURS', 'MUSEUM'].forEach((advert, i) => {
    const [middle, half] = [2 + 3.5 * i, 0.16 * advert.length + 0.2];
    canvas.rect(middle - half, 0.78, 2 * half, 0.56, tone(COATS[i], -0.25));
    paintText(canvas, advert, middle, 0.92, 0.28, CREAM);
  });
  for (const y of [0.52, 1.56, 2.98]) paintLedge(canvas, 0, y, LENGTH - 0.05, 0.07, 0x8a5a2c);
}

function paintPassenger(canvas: Canvas, x: number, y: number, chance: Chance): void {
  // prettier-ignore
  canvas.polygon([[x - 0.24, 1.72], [x + 0.24, 1.72], [x + 0.18, y - 0.15], [x - 0.18, y - 0.15]], chance.pick(COATS), 0.8);
  canvas.ellipse(x - 0.02, y + 0.03, 0.115, 0.125, chance.pick([0x2a1c14, 0x8a6a3a, 0xb9b4ac]));
  canvas.ellipse(x + 0.02, y - 0.02, 0.09, 0.11, chance.pick([0xd9a684, 0xa9714c, 0x6e4630]));
}
