import { clamp } from '@rollstitch/core';
import { createRandom } from '@rollstitch/math';
import type { Canvas } from '../canvas.ts';
import type { Card } from '../card.ts';

/** In metres. */
const [ALTITUDE, SIDE, CLOUD_SIZE] = [1500, 16000, 1100];
const LATTICE = 64;

/** A layer of fair-weather clouds. */
export function clouds(): Card {
  return {
    corner: [-SIDE / 2, -ALTITUDE, -SIDE / 2],
    across: [1, 0, 0],
    up: [0, 0, 1],
    width: SIDE,
    height: SIDE,
    kind: 'glow',
    distance: 2 * SIDE,
    paint: paintClouds,
  };
}

function paintClouds({ picture, density, margin }: Canvas): void {
  const lattice = Float32Array.from({ length: LATTICE ** 2 }, createRandom(11));
  const { width, height, data } = picture;
  for (let row = 0, i = 0; row < height; row++) {
    for (let column = 0; column < width; column++, i += 4) {
      const x = (column + 0.5 - margin) / density;
      const y = (row + 0.5 - margin) / density;
      const haze = Math.min(1, 2.5 - (5 * Math.sqrt((x - SIDE / 2) ** 2 + (y - SIDE / 2) ** 2)) / SIDE);
      if (haze <= 0) continue;
      let thickness = -0.52;
      for (let weight = 0.5, size = CLOUD_SIZE; weight > 0.02; weight *= 0.52, size /= 2.13) {
        thickness += weight * valueNoise(lattice, x / size + 40 * weight, y / size);
      }
      const alpha = haze * smoothStep(clamp(thickness / 0.17, 0, 1));
      const underside = clamp((thickness - 0.13) / 0.2, 0, 1);
      data[i] = alpha * (255 - 46 * underside);
      data[i + 1] = alpha * (253 - 37 * underside);
      data[i + 2] = alpha * (250 - 20 * underside);
      data[i + 3] = alpha * 255;
    }
  }
}

function valueNoise(lattice: Float32Array, x: number, y: number): number {
  const left = (x | 0) % LATTICE;
  const right = (left + 1) % LATTICE;
  const low = ((y | 0) % LATTICE) * LATTICE;
  const high = (low + LATTICE) % lattice.length;
  const s = smoothStep(x - (x | 0));
  const lower = lattice[low + left] + s * (lattice[low + right] - lattice[low + left]);
  const upper = lattice[high + left] + s * (lattice[high + right] - lattice[high + left]);
  return lower + smoothStep(y - (y | 0)) * (upper - lower);
}

function smoothStep(share: number): number {
  return share * share * (3 - 2 * share);
}
