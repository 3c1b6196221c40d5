import { advance, cross, normalised, type Vector3 } from '@rollstitch/math';
import type { Canvas } from '../canvas.ts';
import { UP, type Card } from '../card.ts';
import { tone, type Colour } from '../colour.ts';
import { Chance } from './chance.ts';
import { baysOf, eavesOf, paintFacade, ROOF_HEIGHT, STOREY_HEIGHT, type Design } from './facade.ts';
import { SHOP_HEIGHT, SHOP_WINDOW_TOP } from './shop.ts';
import { paintFlowers } from './windows.ts';

// The lists have lengths without common factors, so that no two houses are alike.
const WALLS = [
  0xe9b95f, 0xa9523a, 0xf0e2c4, 0x8fb4c4, 0xdf8a62, 0xf2d592, 0x9fb58c, 0xe7b3a2, 0xb8694a, 0xece7dc, 0xd9a04e,
];
const BRICKS = [0xa9523a, 0xb8694a];
const SHOP_COLOURS = [0x1f5a48, 0x27406b, 0x8c2730, 0x2b2f36, 0x1e6470, 0x6b3556, 0x9a4a1e];
const SHUTTERS = [0x3f7a5e, undefined, 0x4a739c, 0xf0ebe0, undefined, 0x7d4630];
const ROOFS = ['tiles', 'steps', 'slates', 'gable', 'tiles'] as const;
const HEADS = ['lintel', 'arch', 'pediment', 'plain'] as const;
const SHOPS =
  'BAKERY BOOKS CAFE FLOWERS CAMERAS HOTEL GELATO MUSIC BISTRO OPTICIAN TOYS CHEESE GALLERY WINE BARBER TEA MAPS CYCLES TAILOR FRUIT CLOCKS PRINTS HATS SHOES PIZZA THEATRE PHARMACY CANDLES LINEN'.split(
    ' ',
  );
/** Metres by which neighbours overlap, so that no sky shows between them. */
const OVERLAP = 0.2;

/** A row of houses from one point of the ground plan to another, left to right as seen from the front. */
export function terrace(
  [x1, z1]: readonly number[],
  [x2, z2]: readonly number[],
  firstSeed: number,
  roof?: Design['roof'],
): Card[] {
  const chance = new Chance(firstSeed + 100);
  const length = Math.hypot(x2 - x1, z2 - z1);
  const across = normalised([x2 - x1, 0, z2 - z1]);
  const shares = Array.from({ length: Math.round(length / 8.3) }, () => chance.between(0.78, 1.25));
  const total = shares.reduce((sum, share) => sum + share);
  let start = 0;
  return shares.flatMap((share, i) => {
    const width = (length * share) / total;
    const corner = advance(advance([x1, 0, z1], across, start), cross(across, UP), 0.04 * (i % 2));
    start += width;
    return house(corner, across, width + OVERLAP, { ...designOf(firstSeed + i), ...(roof && { roof }) });
  });
}

function designOf(seed: number): Design {
  const chance = new Chance(seed + 200);
  const inTurn = <T>(choices: readonly T[]): T => choices[seed % choices.length];
  const wall = inTurn(WALLS);
  const brick = BRICKS.includes(wall);
  return {
    seed,
    wall,
    brick,
    storeys: inTurn([2, 2, 3, 2, 1, 2, 3, 2, 2]),
    roof: inTurn(ROOFS),
    shop: { name: inTurn(SHOPS), colour: inTurn(SHOP_COLOURS) },
    windows: {
      width: chance.between(0.92, 1.08),
      height: chance.between(1.55, 1.75),
      trim: chance.pick([0xf7f1e3, 0xefe4cc, 0xfaf7f0]),
      shutters: brick ? undefined : inTurn(SHUTTERS),
      head: inTurn(HEADS),
      bars: chance.pick([1, 1, 2]),
    },
  };
}

function house(corner: Vector3, across: Vector3, width: number, design: Design): Card[] {
  const chance = new Chance(design.seed + 300);
  const outwards = cross(across, UP);
  const at = (x: number, y: number, out: number): Vector3 =>
    advance(advance(advance(corner, across, x), UP, y), outwards, out);
  const flat = { across, up: UP, kind: 'flat' } as const;
  const height = eavesOf(design) + ROOF_HEIGHT;
  const cards: Card[] = [{ ...flat, corner, width, height, paint: (canvas) => paintFacade(canvas, design, width) }];

  if (design.seed % 5 !== 1 && design.seed % 5 !== 3) {
    const [span, reach, drop] = [width - 1.2, 1.3, 0.6];
    const colour = tone(design.shop.colour, 0.12);
    const up = normalised(advance(advance([0, 0, 0], UP, drop), outwards, -reach));
    const slope = Math.hypot(reach, drop);
    const edge = SHOP_WINDOW_TOP + 0.08 - drop;
    cards.push(
      {
        ...flat,
        up,
        corner: at(0.6, edge, reach),
        width: span,
        height: slope,
        paint: (c) => paintStripes(c, span, slope, colour, false),
      },
      {
        ...flat,
        corner: at(0.6, edge - 0.26, reach),
        width: span,
        height: 0.3,
        paint: (c) => paintStripes(c, span, 0.3, colour, true),
      },
    );
  }
  const bays = baysOf(design, width);
  for (let storey = 0; storey < design.storeys; storey++) {
    if (!chance.happens(0.35)) continue;
    const [first, last] = [chance.pick(bays), chance.pick(bays)].sort((a, b) => a - b);
    const span = last - first + 2;
    const foot = at(first - 1, SHOP_HEIGHT + storey * STOREY_HEIGHT + 0.3, 0.55);
    cards.push({
      ...flat,
      corner: foot,
      width: span,
      height: 1.5,
      paint: (canvas) => paintBalcony(canvas, span, design),
    });
  }
  return cards;
}

/** An awning's cloth, or its scalloped hem. */
function paintStripes(canvas: Canvas, width: number, height: number, colour: Colour, scalloped: boolean): void {
  const count = 2 * Math.round(width / 0.7) + 1;
  const [stripe, foot] = [width / count, scalloped ? 0.11 : 0];
  canvas.rect(0, foot, width, height - foot, colour);
  for (let i = 0; i < count; i++) {
    if (scalloped) canvas.ellipse((i + 0.5) * stripe, foot, stripe / 2, foot, i % 2 ? 0xf6efe0 : colour);
    if (i % 2) canvas.rect(i * stripe, foot, stripe, height - foot, 0xf6efe0);
  }
}

function paintBalcony(canvas: Canvas, width: number, { seed, windows }: Design): void {
  const iron = 0x25282e;
  const chance = new Chance(seed + 400);
  for (let x = 0.05; x < width - 0.05; x += 0.16) canvas.rect(x, 0.15, 0.035, 0.95, iron);
  for (const y of [0.28, 0.92, 1.08]) canvas.rect(0.03, y, width - 0.06, 0.045, iron);
  canvas.gradient(0, 0, width, 0.18, [tone(windows.trim, -0.35), windows.trim]);
  paintFlowers(canvas, chance.between(0.15, width - 1.3), 1.05, 1.1, chance);
}
