import { advance, normalised } from '@rollstitch/math';
import type { Canvas } from '../canvas.ts';
import { UP, type Card } from '../card.ts';
import { mix, tone, type Colour } from '../colour.ts';
import { Chance } from './chance.ts';
import { paintFlowers, SHADOW } from './windows.ts';

const IRON = 0x1f2b2a;

/** A street lamp at a point of the ground plan. */
export function lampPost(x: number, z: number): Card {
  return standing(x, z, 0.8, 5.2, (canvas) => {
    const shaft = (foot: number, top: number, thickness: number): void => {
      canvas.rect(0.4 - thickness / 2, foot, thickness, top - foot, IRON);
      canvas.rect(0.4 - thickness * 0.36, foot, thickness * 0.22, top - foot, 0x7d8f88, 0.6);
    };
    const taper = (foot: number, top: number, below: number, above: number, colour: Colour): void =>
      // prettier-ignore
      canvas.polygon([[0.4 - below, foot], [0.4 + below, foot], [0.4 + above, top], [0.4 - above, top]], colour);
    shaft(0, 4.2, 0.1);
    shaft(0, 1.05, 0.19);
    shaft(0, 0.25, 0.32);
    for (const y of [1.05, 1.25, 3.7, 4.1]) shaft(y, y + 0.06, 0.2);
    canvas.rect(0.1, 3.86, 0.6, 0.035, IRON);
    taper(4.18, 4.78, 0.14, 0.28, IRON);
    taper(4.24, 4.74, 0.11, 0.23, 0xf3ecd2);
    canvas.rect(0.385, 4.2, 0.03, 0.56, IRON);
    taper(4.76, 5.02, 0.34, 0.05, IRON);
    canvas.ellipse(0.4, 5.08, 0.045, 0.09, IRON);
  });
}

/** A tree of the given height. */
export function tree(x: number, z: number, height: number): Card {
  const radius = 0.36 * height;
  const [middle, crown] = [radius + 0.4, height - radius - 0.4];
  return standing(x, z, 2 * middle, height, (canvas) => {
    const chance = new Chance(Math.round(31 * x + 7 * z));
    // prettier-ignore
    canvas.polygon([[middle - 0.2, 0], [middle + 0.2, 0], [middle + 0.1, crown], [middle - 0.1, crown]], 0x46382c);
    canvas.line([middle - 0.12, 0], [middle - 0.07, 0.6 * crown], 0.09, 0x94805f, 0.8);
    for (const lean of [-0.6, -0.25, 0.3, 0.6]) {
      canvas.line([middle, crown * chance.between(0.42, 0.6)], [middle + lean * radius, crown], 0.09, 0x46382c);
    }
    // Boughs are painted from the back of the crown to its front, each lit from the upper left.
    const boughs = 46;
    for (let bough = 0; bough < boughs; bough++) {
      const [angle, reach] = [2.4 * bough, 0.78 * radius * Math.sqrt(1 - bough / boughs) * chance.between(0.8, 1.05)];
      const [boughX, boughY] = [reach * Math.cos(angle), 0.9 * reach * Math.sin(angle)];
      for (let leaf = 0; leaf < 64; leaf++) {
        const [turn, out] = [chance.between(0, 2 * Math.PI), Math.sqrt(chance.between(0, 1))];
        const [leafX, leafY] = [out * Math.cos(turn), out * Math.sin(turn)];
        const light = 0.42 + (0.3 * (boughY - 0.6 * boughX)) / radius + 0.27 * (leafY - 0.5 * leafX);
        const share = Math.min(1, Math.max(0, light + chance.between(-0.14, 0.14)));
        const colour = share < 0.5 ? mix(0x172e1e, 0x4a7a2c, 2 * share) : mix(0x4a7a2c, 0xbccf5c, 2 * share - 1);
        const size = chance.between(0.06, 0.13);
        canvas.ellipse(
          middle + boughX + 0.28 * radius * leafX,
          crown + boughY + 0.22 * radius * leafY,
          size,
          0.75 * size,
          colour,
        );
      }
    }
  });
}

/** A café table with two chairs under a parasol. */
export function cafeTable(x: number, z: number, colour: Colour): Card {
  return standing(x, z, 2.8, 2.9, (canvas) => {
    canvas.rect(1.375, 0, 0.05, 2.88, 0x6b5238);
    canvas.rect(1.15, 0, 0.5, 0.05, IRON);
    canvas.rect(0.95, 0.55, 0.9, 0.22, 0xe4e0da);
    for (const side of [-1, 1]) {
      canvas.line([1.4 + side * 1.02, 0], [1.4 + side * 1.08, 0.92], 0.045, 0x7a4a26);
      canvas.line([1.4 + side * 0.6, 0], [1.4 + side * 0.64, 0.46], 0.045, 0x7a4a26);
      canvas.rect(1.18 + side * 0.83, 0.43, 0.44, 0.06, 0x9c6534);
    }
    [0, 0.35, 1, 1.8, 2.45].forEach((left, panel, edges) => {
      const [right, shade] = [edges[panel + 1] ?? 2.8, tone(colour, 0.22 - 0.13 * panel)];
      // prettier-ignore
      canvas.polygon([[left, 2.15], [right + 0.02, 2.15], [1.4, 2.78]], shade);
      canvas.rect(left, 2, right - left, 0.16, tone(shade, -0.14));
    });
  });
}

/** A stone trough of flowers. */
export function planter(x: number, z: number): Card {
  return standing(x, z, 1.5, 1.1, (canvas) => {
    const chance = new Chance(Math.round(13 * x + 5 * z));
    for (const [y, inset] of [
      [0.7, 0.35],
      [0.55, 0.15],
    ])
      paintFlowers(canvas, inset, y, 1.5 - 2 * inset, chance);
    // prettier-ignore
    canvas.polygon([[0.25, 0], [1.25, 0], [1.35, 0.45], [0.15, 0.45]], 0xb5714a);
    canvas.gradient(0.2, 0.25, 1.1, 0.2, [SHADOW, SHADOW], [0, 0.4]);
    canvas.rect(0.1, 0.44, 1.3, 0.09, 0xcf8d62);
  });
}

/** A slatted bench. */
export function bench(x: number, z: number): Card {
  return standing(x, z, 1.9, 0.95, (canvas) => {
    for (const leg of [0.15, 1.68]) canvas.rect(leg, 0, 0.07, 0.9, IRON);
    [0.4, 0.56, 0.69, 0.82].forEach((y, i) => canvas.gradient(0, y, 1.9, 0.095, [0x70431f, tone(0xb07a40, 0.05 * i)]));
  });
}

/** A card that stands on the ground and faces the middle of the square. */
function standing(x: number, z: number, width: number, height: number, paint: (canvas: Canvas) => void): Card {
  const across = normalised([z, 0, -x]);
  return { corner: advance([x, 0, z], across, -width / 2), across, up: UP, width, height, kind: 'round', paint };
}
