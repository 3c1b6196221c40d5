import type { Canvas } from '../canvas.ts';
import { tone, type Colour } from '../colour.ts';
import type { Chance } from './chance.ts';
import { paintText } from './lettering.ts';
import { paintGlass, paintLedge, SHADOW } from './windows.ts';

/** The height of a shop front in metres. */
export const SHOP_HEIGHT = 4;

/** How far up its windows reach. */
export const SHOP_WINDOW_TOP = 3;

const GOODS = [0xe8c15a, 0xd9603b, 0xf3ead6, 0x6fa8a0, 0xb8425a, 0x8db255, 0xe39a4c, 0x7d9bd1];

/** A painted shop front with its name, its door and its goods on show. */
export function paintShop(
  canvas: Canvas,
  x: number,
  width: number,
  name: string,
  colour: Colour,
  chance: Chance,
): void {
  canvas.rect(x + 0.1, 0, width, SHOP_HEIGHT - 0.2, SHADOW, 0.35);
  canvas.gradient(x, 0, width, SHOP_HEIGHT - 0.1, [tone(colour, -0.2), tone(colour, 0.06)]);
  canvas.rect(x + 0.2, SHOP_WINDOW_TOP + 0.12, width - 0.4, 0.7, tone(colour, -0.25));
  const letterHeight = Math.min(0.42, (0.85 * width) / name.length);
  paintText(canvas, name, x + width / 2, SHOP_WINDOW_TOP + 0.44 - letterHeight / 2, letterHeight, 0xf8e7b4);
  paintLedge(canvas, x - 0.1, SHOP_HEIGHT - 0.12, width + 0.2, 0.1, tone(colour, 0.15));

  const bays = Math.max(2, Math.round(width / 1.8));
  const pitch = (width - 0.2) / bays;
  const door = Math.floor(chance.between(0, bays));
  for (let bay = 0; bay < bays; bay++) {
    const [left, span, foot] = [x + 0.22 + bay * pitch, pitch - 0.24, bay === door ? 0.15 : 0.7];
    paintGlass(canvas, left, foot, span, SHOP_WINDOW_TOP - foot - 0.05, chance);
    if (bay === door) {
      canvas.rect(left + span / 2 - 0.05, foot, 0.1, 2.2, colour);
      canvas.rect(left, foot, span, 0.5, tone(colour, -0.1));
      canvas.rect(left + span * chance.between(0.1, 0.2), chance.between(1.3, 1.6), 0.28, 0.36, 0xf3ead6);
      canvas.rect(left - 0.1, 0, span + 0.2, foot, 0xbdb5a6);
    } else {
      paintGoods(canvas, left, foot, span, chance);
      canvas.rect(left + 0.05, 0.18, span - 0.1, 0.36, SHADOW, 0.28);
    }
    canvas.rect(left, 2.35, span, 0.07, colour);
    canvas.rect(left, foot, 0.1, SHOP_WINDOW_TOP - foot - 0.05, SHADOW, 0.5);
  }
}

/** A panelled house door under a fanlight, centred on `middle`. */
export function paintDoor(canvas: Canvas, middle: number, trim: Colour, colour: Colour): void {
  canvas.ellipse(middle, 2.5, 0.82, 0.82, trim);
  canvas.ellipse(middle, 2.5, 0.62, 0.62, 0x27303c);
  for (const angle of [0.8, Math.PI / 2, 2.34]) {
    canvas.line([middle, 2.5], [middle + 0.64 * Math.cos(angle), 2.5 + 0.64 * Math.sin(angle)], 0.05, trim);
  }
  canvas.rect(middle - 0.82, 0, 1.64, 2.5, trim);
  canvas.rect(middle - 0.62, 0.15, 1.24, 2.25, colour);
  for (const x of [-0.5, 0.1]) {
    canvas.rect(middle + x, 0.35, 0.4, 0.65, SHADOW, 0.3);
    canvas.rect(middle + x, 1.2, 0.4, 1, SHADOW, 0.3);
  }
  canvas.rect(middle - 0.62, 0.15, 0.13, 2.25, SHADOW, 0.5);
}

function paintGoods(canvas: Canvas, x: number, y: number, width: number, chance: Chance): void {
  canvas.gradient(x, y, width, 1.65, [0xc8903f, 0xc8903f], [0.4, 0.1]);
  for (let shelf = y; shelf < 2; shelf += chance.between(0.45, 0.65)) {
    canvas.rect(x, shelf, width, 0.04, 0xcdb48a, 0.8);
    for (let left = x + 0.08; left < x + width - 0.26; left += chance.between(0.16, 0.36)) {
      const [size, colour] = [chance.between(0.1, 0.22), chance.pick(GOODS)];
      if (chance.happens(0.35))
        canvas.ellipse(left + size / 2, shelf + 0.04 + size / 2, size / 2, size / 2, colour, 0.85);
      else canvas.rect(left, shelf + 0.04, size, chance.between(0.14, 0.36), colour, 0.8);
    }
  }
}
