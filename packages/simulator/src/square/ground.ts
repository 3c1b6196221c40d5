import type { Canvas } from '../canvas.ts';
import type { Card, Grain } from '../card.ts';
import { tone } from '../colour.ts';
import { Chance } from './chance.ts';

/** How far north the tram runs, in metres. */
export const TRAM_LINE = 11;

const STONE = 0xbab0a0;
/** Half the side of the finely painted middle of the ground, and of all of it. */
const [NEAR, FAR] = [16, 100];

const SETTS: Grain = {
  size: 6,
  distance: 7,
  paint: (canvas) => {
    const chance = new Chance(2);
    canvas.rect(0, 0, 6, 6, 0x5c5a58);
    for (let y = 0; y < 5.9; y += 0.3) {
      const start = chance.between(0, 0.4);
      for (let x = 0, length; x < 6; x += length) {
        length = x > 5.35 ? 6 - x : chance.between(0.26, 0.5);
        const colour = tone(chance.pick([0x868686, 0x8b8580, 0x81848a]), chance.between(-0.13, 0.13));
        // The stone that crosses the right edge comes back in on the left.
        for (const left of [start + x, start + x - 6]) {
          canvas.gradient(left, y + 0.015, length - 0.025, 0.27, [tone(colour, -0.05), tone(colour, 0.05)]);
        }
      }
    }
  },
};

/** The paving: a coarse card under the whole town, and a fine one over its middle. */
export function ground(): Card[] {
  const patch = (half: number, level: number, distance: number): Card => ({
    corner: [-half, level, -half],
    across: [1, 0, 0],
    up: [0, 0, 1],
    width: 2 * half,
    height: 2 * half,
    kind: 'flat',
    grain: SETTS,
    distance,
    paint: (canvas) => paintPaving(canvas, half),
  });
  return [patch(FAR, 0.03, 200), patch(NEAR, 0.02, 36)];
}

function paintPaving(canvas: Canvas, half: number): void {
  const chance = new Chance(3);
  canvas.rect(0, 0, 2 * half, 2 * half, STONE);
  canvas.rect(0, half + TRAM_LINE - 0.4, 2 * half, 2.4, 0x97918a);
  for (const rail of [0.1, 1.5]) canvas.rect(0, half + TRAM_LINE + rail, 2 * half, 0.12, 0x45464c);
  for (let i = 0; i < 260; i++) {
    const [x, y] = [chance.between(-14.5, 14.5), chance.between(-14.5, 14.5)];
    canvas.ellipse(
      half + x,
      half + y,
      chance.between(0.2, 1.3),
      chance.between(0.2, 1.3),
      chance.pick([0x50463c, 0xfff4dc]),
      0.06,
    );
  }
}
