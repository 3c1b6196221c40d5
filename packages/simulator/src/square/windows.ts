import type { Canvas } from '../canvas.ts';
import { mix, tone, type Colour } from '../colour.ts';
import type { Chance } from './chance.ts';

/** What the windows of one house have in common. Lengths are in metres. */
export interface WindowStyle {
  readonly width: number;
  readonly height: number;
  readonly trim: Colour;
  readonly shutters?: Colour;
  readonly head: 'plain' | 'lintel' | 'pediment' | 'arch';
  /** Glazing bars across. */
  readonly bars: number;
}

/** The colour of painted shadows. */
export const SHADOW: Colour = 0x1c1a30;

const CURTAINS = [0xf1e9d8, 0xe6d3ae, 0xd9dde2, 0xc98f78];
const BLOSSOMS = [0xe0384a, 0xf06a9b, 0xf7f2e6, 0xf2b632];

/** A slab that juts from a wall, with the shadow beneath it. */
export function paintLedge(canvas: Canvas, x: number, y: number, width: number, height: number, colour: Colour): void {
  canvas.gradient(x + 0.04, y - 1.3 * height, width, 1.3 * height, [SHADOW, SHADOW], [0.2, 0.5]);
  canvas.gradient(x, y, width, height, [tone(colour, -0.1), tone(colour, 0.25)]);
}

/** Glass set back in a wall: dark, with some sky in it and the shadow of its reveal. */
export function paintGlass(canvas: Canvas, x: number, y: number, width: number, height: number, chance: Chance): void {
  const dark = mix(0x161c26, 0x34414d, chance.between(0, 1));
  canvas.gradient(x, y, width, height, [dark, mix(dark, 0x8fb8dc, chance.between(0.15, 0.85))]);
  const [foot, head, band] = [chance.between(0, 0.3), chance.between(0.4, 0.7), chance.between(0.1, 0.3)];
  // prettier-ignore
  canvas.polygon(
    [[x + foot * width, y], [x + (foot + band) * width, y], [x + (head + band) * width, y + height], [x + head * width, y + height]],
    0xdcecf8, chance.between(0, 0.16),
  );
}

/** A mound of leaves and flowers. */
export function paintFlowers(canvas: Canvas, x: number, y: number, width: number, chance: Chance): void {
  const blossom = chance.pick(BLOSSOMS);
  for (let i = 0; i < 60 * width; i++) {
    const [colour, radius] = i % 5 < 3 ? [tone(0x4c7a2e, chance.between(-0.4, 0.2)), 0.065] : [blossom, 0.04];
    canvas.ellipse(x + chance.between(0, width), y + chance.between(-0.06, 0.28), radius, radius, colour);
  }
}

/** A window whose sill is centred on (`middle`, `y`). No two come out alike. */
export function paintWindow(canvas: Canvas, middle: number, y: number, style: WindowStyle, chance: Chance): void {
  const { width, height, trim, shutters, bars } = style;
  const [x, top] = [middle - width / 2, y + height];
  canvas.gradient(x + chance.between(-0.1, 0.2), y - 1, width, 1, [SHADOW, SHADOW], [0, chance.between(0, 0.16)]);
  canvas.rect(x - 0.1, y - 0.04, width + 0.28, height + 0.14, SHADOW, 0.25);
  paintHead(canvas, middle, top, style);
  canvas.rect(x - 0.14, y, width + 0.28, height + 0.14, trim);
  paintGlass(canvas, x, y, width, height, chance);

  const curtain = chance.pick(CURTAINS);
  const curtained = chance.happens(0.45);
  if (curtained) {
    const [left, right] = [chance.between(0.1, 0.4) * width, chance.between(0.1, 0.4) * width];
    canvas.rect(x, y, left, height, curtain, 0.7);
    canvas.rect(x + width - right, y, right, height, curtain, 0.7);
  } else if (chance.happens(0.45)) {
    const drop = chance.between(0.2, 0.7) * height;
    canvas.rect(x, top - drop, width, drop, curtain, 0.85);
  }
  canvas.rect(middle - 0.035, y, 0.07, height, 0xf2efe6);
  for (let bar = 1; bar <= bars; bar++) canvas.rect(x, top - (bar * height) / (bars + 1.6), width, 0.05, 0xf2efe6);
  canvas.rect(x, top - 0.17, width, 0.17, SHADOW, 0.55);
  canvas.rect(x, y, 0.12, height - 0.17, SHADOW, 0.55);

  for (const side of shutters === undefined ? [] : [-1, 1]) {
    const offset = chance.happens(0.17) ? 0.25 * width : 0.75 * width + 0.05;
    const colour = tone(shutters ?? 0, chance.between(-0.12, 0.12));
    paintShutter(canvas, middle + side * offset - width / 4, y, width / 2, height, colour);
  }
  paintLedge(canvas, x - 0.22, y - 0.12, width + 0.44, 0.12, trim);
  if (chance.happens(0.3)) {
    paintLedge(canvas, x, y - 0.1, width, 0.2, 0x96502f);
    paintFlowers(canvas, x, y + 0.1, width, chance);
  }
}

function paintHead(canvas: Canvas, middle: number, top: number, { head, width, trim }: WindowStyle): void {
  const half = width / 2 + 0.3;
  if (head === 'arch') {
    canvas.ellipse(middle, top + 0.1, width / 2 + 0.14, 0.5, trim);
    canvas.ellipse(middle, top + 0.1, width / 2 - 0.04, 0.34, tone(trim, -0.45));
  } else if (head !== 'plain') {
    paintLedge(canvas, middle - half, top + 0.28, 2 * half, 0.12, trim);
  }
  if (head !== 'pediment') return;
  for (const [inset, colour] of [
    [0, trim],
    [0.3, tone(trim, -0.3)],
  ]) {
    const foot = top + 0.4 + inset / 12;
    // prettier-ignore
    canvas.polygon([[middle - half + inset, foot], [middle + half - inset, foot], [middle, top + 0.78 - inset / 2.5]], colour);
  }
}

function paintShutter(canvas: Canvas, x: number, y: number, width: number, height: number, colour: Colour): void {
  canvas.rect(x + 0.07, y - 0.07, width, height, SHADOW, 0.35);
  canvas.rect(x, y, width, height, colour);
  for (let slat = 0.1; slat < height - 0.1; slat += 0.14) {
    if (Math.abs(slat - height / 2) > 0.07) canvas.rect(x + 0.07, y + slat, width - 0.14, 0.06, SHADOW, 0.35);
  }
}
