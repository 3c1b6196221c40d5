import type { Canvas } from '../canvas.ts';
import { tone, type Colour } from '../colour.ts';
import { Chance } from './chance.ts';
import { paintDoor, paintShop, SHOP_HEIGHT } from './shop.ts';
import { paintLedge, paintWindow, SHADOW, type WindowStyle } from './windows.ts';

/** The looks of one house. Lengths are in metres. */
export interface Design {
  readonly seed: number;
  /** Above the ground floor. */
  readonly storeys: number;
  readonly wall: Colour;
  readonly brick: boolean;
  readonly roof: 'tiles' | 'slates' | 'gable' | 'steps' | 'flat';
  readonly windows: WindowStyle;
  readonly shop: { readonly name: string; readonly colour: Colour };
}

/** From floor to floor. */
export const STOREY_HEIGHT = 2.9;
/** The room that roofs and chimneys need above the eaves. */
export const ROOF_HEIGHT = 5;

/** The height of a house's wall. */
export function eavesOf({ storeys }: Design): number {
  return SHOP_HEIGHT + storeys * STOREY_HEIGHT + 0.6;
}

/** The middle of each column of windows on a front. */
export function baysOf({ windows }: Design, width: number): number[] {
  const count = Math.max(1, Math.floor((width - 0.5) / (windows.shutters === undefined ? 1.95 : 2.4)));
  return Array.from({ length: count }, (_, bay) => 0.3 + ((bay + 0.5) * (width - 0.6)) / count);
}

/** The front of a house, from its shop to its chimneys. */
export function paintFacade(canvas: Canvas, design: Design, width: number): void {
  const chance = new Chance(design.seed);
  const { trim } = design.windows;
  const eaves = eavesOf(design);
  const bays = baysOf(design, width);
  if (design.roof === 'tiles' || design.roof === 'slates') paintPitchedRoof(canvas, design, width, chance);
  else if (design.roof !== 'flat') paintGable(canvas, design, width, chance);
  paintWall(canvas, design, width, eaves, chance);

  for (let storey = 0; storey < design.storeys; storey++) {
    const floor = SHOP_HEIGHT + storey * STOREY_HEIGHT;
    if (storey === 0 || design.seed % 2 === 0) paintLedge(canvas, 0, floor + 0.08, width, 0.13, trim);
    const plainer: WindowStyle = { ...design.windows, height: design.windows.height - 0.1 * storey };
    const style: WindowStyle = storey > 0 && plainer.head === 'pediment' ? { ...plainer, head: 'lintel' } : plainer;
    for (const middle of bays) paintWindow(canvas, middle, floor + 0.7, style, chance);
  }
  canvas.gradient(0, eaves - 0.9, width, 0.6, [SHADOW, SHADOW], [0, 0.3]);
  paintLedge(canvas, 0, eaves - 0.26, width, 0.26, trim);
  for (let x = 0.15; x < width - 0.2; x += 0.45) canvas.rect(x, eaves - 0.44, 0.17, 0.18, trim);

  const doorWidth = width > 7.5 ? 2.1 : 0;
  const doorFirst = chance.happens(0.5);
  if (doorWidth) paintDoor(canvas, doorFirst ? 1.35 : width - 1.35, trim, tone(design.shop.colour, -0.1));
  paintShop(
    canvas,
    0.45 + (doorFirst ? doorWidth : 0),
    width - 0.9 - doorWidth,
    design.shop.name,
    design.shop.colour,
    chance,
  );
  canvas.rect(0.3, 0, 0.1, eaves - 0.3, SHADOW, 0.3);
  canvas.rect(0.18, 0, 0.11, eaves - 0.26, 0x5b6166);
  canvas.gradient(0, 0, width, 0.7, [SHADOW, SHADOW], [0.35, 0]);
}

/** Weathered plaster or brick, with stone corners. */
function paintWall(canvas: Canvas, design: Design, width: number, height: number, chance: Chance): void {
  const { wall } = design;
  canvas.gradient(0, 0, width, height, [tone(wall, -0.08), tone(wall, 0.08)]);
  if (design.brick) paintBricks(canvas, wall, width, height, chance);
  for (let i = 0; i < 0.5 * width * height; i++) {
    const [radiusX, radiusY] = [chance.between(0.1, 0.6), chance.between(0.1, 0.8)];
    const [x, y] = [chance.between(radiusX, width - radiusX), chance.between(radiusY, height - radiusY)];
    canvas.ellipse(x, y, radiusX, radiusY, tone(wall, chance.pick([-0.5, 0.6])), chance.between(0.02, 0.06));
  }
  for (let i = 0; i < 12 * width * height; i++) {
    const [x, y] = [chance.between(0, width - 0.25), chance.between(0, height - 0.25)];
    canvas.rect(x, y, chance.between(0.05, 0.25), chance.between(0.05, 0.25), i % 2 ? SHADOW : 0xffffff, 0.035);
  }
  for (let course = 0; design.seed % 3 === 0 && (course + 1) * 0.42 < height; course++) {
    const length = course % 2 ? 0.36 : 0.58;
    for (const x of [0, width - length]) {
      canvas.rect(x, course * 0.42, length, 0.38, tone(design.windows.trim, chance.between(-0.14, 0.05)));
    }
  }
}

function paintBricks(canvas: Canvas, colour: Colour, width: number, height: number, chance: Chance): void {
  for (let course = 0; (course + 1) * 0.16 < height; course++) {
    canvas.rect(0, course * 0.16, width, 0.025, 0xd9c9b0, 0.4);
    for (let x = course % 2 ? 0.2 : 0; x < width - 0.4; x += 0.4) {
      if (chance.happens(0.5))
        canvas.rect(x, course * 0.16 + 0.025, 0.37, 0.135, tone(colour, chance.between(-0.24, 0.16)));
    }
  }
}

function paintPitchedRoof(canvas: Canvas, design: Design, width: number, chance: Chance): void {
  const eaves = eavesOf(design);
  const [colour, courses, lean] = design.roof === 'tiles' ? [0xb9603a, 7, 0.2] : [0x59636f, 11, 0.07];
  for (const x of [chance.between(1.4, width / 2 - 0.8), chance.between(width / 2, width - 2.3)]) {
    const top = eaves + 0.24 * courses + chance.between(0.5, 1.2);
    for (const pot of [0.12, 0.5]) canvas.rect(x + pot, top, 0.2, chance.between(0.25, 0.5), 0xb5653c);
    canvas.rect(x, eaves, 0.85, top - eaves, tone(design.wall, -0.12));
    canvas.rect(x + 0.62, eaves, 0.23, top - eaves, SHADOW, 0.3);
    canvas.rect(x - 0.07, top - 0.12, 0.99, 0.14, design.windows.trim);
  }
  const ridge = eaves + 0.24 * courses;
  // prettier-ignore
  canvas.polygon([[0, eaves - 0.1], [width, eaves - 0.1], [width - lean * courses, ridge], [lean * courses, ridge]], tone(colour, -0.35));
  for (let course = 0; course < courses; course++) {
    for (let x = lean * (course + 0.7); x < width - lean * (course + 0.7) - 0.26; x += 0.3) {
      canvas.rect(x, eaves + 0.24 * course + 0.04, 0.27, 0.2, tone(colour, chance.between(-0.2, 0.18)));
    }
  }
  for (const middle of design.roof === 'slates' ? baysOf(design, width) : []) {
    const dormer: WindowStyle = { trim: design.windows.trim, width: 0.75, height: 1, head: 'pediment', bars: 1 };
    paintWindow(canvas, middle, eaves + 0.45, dormer, chance);
  }
}

function paintGable(canvas: Canvas, design: Design, width: number, chance: Chance): void {
  const { trim } = design.windows;
  const [eaves, middle, wall] = [eavesOf(design), width / 2, tone(design.wall, 0.06)];
  const rise = Math.min(ROOF_HEIGHT - 0.8, 0.48 * width);
  if (design.roof === 'gable') {
    for (const [inset, colour] of [
      [0, trim],
      [0.35, tone(wall, -0.4)],
      [0.6, wall],
    ]) {
      // prettier-ignore
      canvas.polygon([[inset, eaves - 0.1], [width - inset, eaves - 0.1], [middle, eaves + rise - inset]], colour);
    }
  } else {
    for (let step = 4; step >= 0; step--) {
      const [half, top] = [middle * (1 - step / 5), eaves + (rise * (step + 1)) / 5];
      canvas.rect(middle - half + 0.08, eaves - 0.1, 2 * half - 0.16, top - eaves, wall);
      for (const x of [middle - half, middle + half - middle / 5]) canvas.rect(x, top - 0.16, middle / 5, 0.16, trim);
    }
  }
  canvas.rect(middle - 0.04, eaves + rise - 0.1, 0.08, 0.8, 0x3c3f45);
  paintWindow(canvas, middle, eaves + 0.6, { trim, width: 0.85, height: 1.1, head: 'arch', bars: 1 }, chance);
}
