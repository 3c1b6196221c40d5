import { clamp, createRgba, type RgbaPicture } from '@rollstitch/core';
import { mix, type Colour } from './colour.ts';

/** A position on a canvas in metres: x to the right, y up. */
export type Spot = readonly [x: number, y: number];

/** A texture being painted, in metres and with anti-aliased edges. Its alpha is premultiplied, and row 0 is its foot. */
export class Canvas {
  readonly picture: RgbaPicture;
  /** Texels a metre. */
  readonly density: number;
  /** Texels between the picture's corner and the origin. */
  readonly margin: number;
  readonly #texels: Int32Array;

  constructor(columns: number, rows: number, density: number, margin: number) {
    this.picture = createRgba({ width: columns, height: rows });
    this.density = density;
    this.margin = margin;
    this.#texels = new Int32Array(this.picture.data.buffer);
  }

  /** A rectangle from its lower left corner. */
  rect(x: number, y: number, width: number, height: number, colour: Colour, opacity = 1): void {
    const [bottom, top] = [this.#toTexels(y), this.#toTexels(y + height)];
    const [left, right, packed] = [this.#toTexels(x), this.#toTexels(x + width), pack(colour)];
    for (let row = Math.max(0, Math.floor(bottom)); row < top && row < this.picture.height; row++) {
      this.#span(row, left, right, packed, opacity * (Math.min(top, row + 1) - Math.max(bottom, row)));
    }
  }

  /** A rectangle whose colour and opacity run from those of its foot to those of its top. */
  gradient(x: number, y: number, width: number, height: number, colours: Spot, opacities: Spot = [1, 1]): void {
    const [bottom, top] = [this.#toTexels(y), this.#toTexels(y + height)];
    const [left, right] = [this.#toTexels(x), this.#toTexels(x + width)];
    for (let row = Math.max(0, Math.floor(bottom)); row < top && row < this.picture.height; row++) {
      const share = clamp((row + 0.5 - bottom) / (top - bottom), 0, 1);
      const opacity = opacities[0] + (opacities[1] - opacities[0]) * share;
      const coverage = Math.min(top, row + 1) - Math.max(bottom, row);
      this.#span(row, left, right, pack(mix(colours[0], colours[1], share)), opacity * coverage);
    }
  }

  /** An ellipse about its centre. */
  ellipse(x: number, y: number, radiusX: number, radiusY: number, colour: Colour, opacity = 1): void {
    this.#convex(y - radiusY, y + radiusY, colour, opacity, (level) => {
      const half = radiusX * Math.sqrt(Math.max(0, 1 - ((level - y) / radiusY) ** 2));
      return [x - half, x + half];
    });
  }

  /** A convex polygon. */
  polygon(corners: readonly Spot[], colour: Colour, opacity = 1): void {
    const levels = corners.map(([, y]) => y);
    this.#convex(Math.min(...levels), Math.max(...levels), colour, opacity, (level) => {
      let [left, right] = [Infinity, -Infinity];
      for (let i = 0; i < corners.length; i++) {
        const [a, b] = [corners[i], corners[(i + 1) % corners.length]];
        if (a[1] <= level === b[1] <= level) continue;
        const x = a[0] + ((b[0] - a[0]) * (level - a[1])) / (b[1] - a[1]);
        left = Math.min(left, x);
        right = Math.max(right, x);
      }
      return [left, right];
    });
  }

  /** A straight stroke with square ends. */
  line([x1, y1]: Spot, [x2, y2]: Spot, thickness: number, colour: Colour, opacity = 1): void {
    const half = thickness / 2 / Math.hypot(x2 - x1, y2 - y1);
    const [x, y] = [(y1 - y2) * half, (x2 - x1) * half];
    // prettier-ignore
    this.polygon([[x1 + x, y1 + y], [x2 + x, y2 + y], [x2 - x, y2 - y], [x1 - x, y1 - y]], colour, opacity);
  }

  #toTexels(metres: number): number {
    return metres * this.density + this.margin;
  }

  /** Fills a shape from its extent at each level. A row is solid where all its slices agree, and a ramp elsewhere. */
  #convex(foot: number, head: number, colour: Colour, opacity: number, extentAt: (level: number) => Spot): void {
    const [bottom, top, packed] = [this.#toTexels(foot), this.#toTexels(head), pack(colour)];
    const columns = this.picture.width;
    for (let row = Math.max(0, Math.floor(bottom)); row < top && row < this.picture.height; row++) {
      const low = Math.max(bottom, row);
      const thickness = Math.min(top, row + 1) - low;
      let [outerLeft, innerLeft, innerRight, outerRight] = [Infinity, -Infinity, Infinity, -Infinity];
      for (let i = 0; i < SLICES; i++) {
        const extent = extentAt((low + (thickness * (i + 0.5)) / SLICES - this.margin) / this.density);
        const [left, right] = [(lefts[i] = this.#toTexels(extent[0])), (rights[i] = this.#toTexels(extent[1]))];
        outerLeft = Math.min(outerLeft, left);
        innerLeft = Math.max(innerLeft, left);
        innerRight = Math.min(innerRight, right);
        outerRight = Math.max(outerRight, right);
      }
      for (let x = Math.max(0, Math.floor(outerLeft)); x < outerRight && x < columns; x++) {
        if (x >= innerLeft && x + 1 <= innerRight) {
          this.#span(row, x, Math.floor(innerRight), packed, opacity * thickness);
          x = Math.floor(innerRight) - 1;
          continue;
        }
        let covered = 0;
        for (let i = 0; i < SLICES; i++) covered += Math.max(0, Math.min(rights[i], x + 1) - Math.max(lefts[i], x));
        this.#blend(row * columns + x, 1, packed, (opacity * thickness * covered) / SLICES);
      }
    }
  }

  #span(row: number, start: number, end: number, packed: number, opacity: number): void {
    const left = Math.max(start, 0);
    const right = Math.min(end, this.picture.width);
    if (!(left < right)) return;
    const offset = row * this.picture.width;
    const first = Math.floor(left);
    const last = Math.ceil(right) - 1;
    this.#blend(offset + first, 1, packed, opacity * (Math.min(right, first + 1) - left));
    if (last === first) return;
    this.#blend(offset + first + 1, last - first - 1, packed, opacity);
    this.#blend(offset + last, 1, packed, opacity * (right - last));
  }

  /** Blends a run of texels, two channels at a time. */
  #blend(start: number, count: number, packed: number, opacity: number): void {
    const texels = this.#texels;
    const weight = (opacity * 256 + 0.5) | 0;
    if (weight === 256 && count > 16) return void texels.fill(packed, start, start + count);
    const rest = 256 - weight;
    const even = (Math.imul(packed & EVEN_BYTES, weight) + ROUNDING) | 0;
    const odd = (Math.imul((packed >> 8) & EVEN_BYTES, weight) + ROUNDING) | 0;
    for (let i = start; i < start + count; i++) {
      const old = texels[i];
      texels[i] =
        (((Math.imul(old & EVEN_BYTES, rest) + even) >> 8) & EVEN_BYTES) |
        ((Math.imul((old >> 8) & EVEN_BYTES, rest) + odd) & ~EVEN_BYTES);
    }
  }
}

const EVEN_BYTES = 0x00ff00ff;
const ROUNDING = 0x00800080;
const SLICES = 3;
const lefts = new Float64Array(SLICES);
const rights = new Float64Array(SLICES);

/** An opaque colour as the four bytes of a texel. */
function pack(colour: Colour): number {
  return (255 << 24) | ((colour & 255) << 16) | (colour & 0xff00) | (colour >> 16);
}
