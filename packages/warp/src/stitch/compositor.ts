import type { Rect, Rgba16Picture, RgbaPicture, Size, Warp } from '@rollstitch/core';
import { withKernel, type WarpKernel } from '../kernel.ts';
import { sampleWarp } from '../mesh.ts';
import { measureDepth, pixelBytesOf, putMesh, resample, type Plane } from '../planes.ts';
import { indexIn, type Blend, type Gain, type Preview } from './preview.ts';
import { putRgba, type SourcePicture } from './source.ts';
import { coverEdges, planTiles, scanWindow, toPreview, windowOf, type Tile } from './tiles.ts';

/** A tile that has some of its layers. `sums` and `totals` are the addresses of what `accumulate` keeps. */
interface OpenTile {
  readonly kernel: WarpKernel;
  readonly sums: number;
  readonly totals: number;
  layersToGo: number;
}

const TILE_PX = 128;
/** Four sums and a total, as floats. */
const BYTES_PER_OPEN_PIXEL = 20;

/**
 * Draws frames at full resolution as a preview has decided, one at a time and in any order.
 * Besides the picture it holds only the tiles that wait for another frame, which lie along the seams.
 */
export class Compositor {
  readonly picture: RgbaPicture | Rgba16Picture;
  readonly #preview: Preview;
  readonly #weights: readonly Float32Array[];
  readonly #offsets: Float32Array | undefined;
  readonly #tiles: readonly Tile[];
  readonly #tilePixels: number;
  readonly #waiting = new Map<Tile, { data: Uint8Array; layersToGo: number }>();
  readonly #spare: Uint8Array[] = [];

  constructor(
    canvas: Size,
    preview: Preview,
    { weights, offsets }: Blend,
    format: 'rgba' | 'rgba16',
    tilePx = TILE_PX,
  ) {
    const { width, height } = canvas;
    const samples = 4 * width * height;
    this.picture =
      format === 'rgba'
        ? { format, width, height, data: new Uint8Array(samples) }
        : { format, width, height, data: new Uint16Array(samples) };
    this.#preview = preview;
    this.#weights = coverEdges(preview, weights);
    this.#offsets = offsets;
    this.#tiles = planTiles(canvas, preview, this.#weights, tilePx);
    this.#tilePixels = tilePx * tilePx;
  }

  /** Whether a layer shows anywhere. */
  needs(layer: number): boolean {
    return this.#tiles.some((tile) => tile.patches.has(layer));
  }

  /** Draws the picture of a layer through its warp to the canvas. */
  draw(layer: number, picture: SourcePicture, warp: Warp, gain: Gain): void {
    withKernel((kernel) => {
      const source = putRgba(kernel, picture);
      for (const tile of this.#tiles) {
        const patch = tile.patches.get(layer);
        if (!patch) continue;
        kernel.scoped(() => {
          const open = this.#open(kernel, tile);
          this.#add(open, tile, patch, source, warp, this.#layerField(kernel, patch, layer, gain));
          if (--open.layersToGo === 0) this.#finish(tile, open);
          else this.#setAside(tile, open);
        });
      }
    });
  }

  #open(kernel: WarpKernel, tile: Tile): OpenTile {
    const sums = kernel.allocate(BYTES_PER_OPEN_PIXEL * this.#tilePixels);
    const memory = kernel.bytes(sums, BYTES_PER_OPEN_PIXEL * this.#tilePixels);
    const waiting = this.#waiting.get(tile);
    if (waiting) {
      memory.set(waiting.data);
      this.#spare.push(waiting.data);
      this.#waiting.delete(tile);
    } else {
      memory.fill(0);
    }
    return { kernel, sums, totals: sums + 16 * this.#tilePixels, layersToGo: waiting?.layersToGo ?? tile.patches.size };
  }

  #setAside(tile: Tile, { kernel, sums, layersToGo }: OpenTile): void {
    const data = this.#spare.pop() ?? new Uint8Array(BYTES_PER_OPEN_PIXEL * this.#tilePixels);
    data.set(kernel.bytes(sums, data.length));
    this.#waiting.set(tile, { data, layersToGo });
  }

  #add({ kernel, sums, totals }: OpenTile, tile: Tile, patch: Rect, source: Plane, warp: Warp, field: number[]): void {
    const mesh = putMesh(kernel, sampleWarp(warp, patch, source));
    const pixels = kernel.allocate(pixelBytesOf(source) * patch.width * patch.height);
    resample(kernel, source, mesh, pixels);
    const depth = measureDepth(kernel, source, mesh);
    const first = (patch.y - tile.y) * tile.width + patch.x - tile.x;
    kernel.call.accumulate(pixels, source.bits, depth, sums + 16 * first, totals + 4 * first, tile.width, ...field);
  }

  #finish(tile: Tile, { kernel, sums, totals }: OpenTile): void {
    const [offsets, { width }] = [this.#offsets, this.#preview];
    const field = this.#putField(kernel, tile, (values, at, x, y) => {
      for (let c = 0; offsets && c < 3; c++) values[at + c] = offsets[4 * (y * width + x) + c];
    });
    const { data } = this.picture;
    const pixelBytes = 4 * data.BYTES_PER_ELEMENT;
    const stride = pixelBytes * tile.width;
    const pixels = kernel.allocate(stride * tile.height);
    kernel.call.resolve(pixels, 8 * data.BYTES_PER_ELEMENT, sums, totals, ...field);
    const [rows, bytes] = [kernel.bytes(pixels, stride * tile.height), new Uint8Array(data.buffer)];
    for (let y = 0; y < tile.height; y++) {
      bytes.set(rows.subarray(y * stride, (y + 1) * stride), pixelBytes * ((tile.y + y) * this.picture.width + tile.x));
    }
  }

  /** A layer's gains and weights over a patch. */
  #layerField(kernel: WarpKernel, patch: Rect, index: number, gain: Gain): number[] {
    const { layers, width } = this.#preview;
    const layer = layers[index];
    const weights = this.#weights[index];
    return this.#putField(kernel, patch, (values, at, x, y) => {
      const i = indexIn(layer, width, x, y);
      if (i < 0) return;
      const gains = gain({ x: i % layer.width, y: y - layer.y });
      for (let c = 0; c < 3; c++) values[at + c] = gains[c];
      values[at + 3] = weights[i];
    });
  }

  /** Builds the field over a region from the preview's pixels, and returns the kernel's arguments for it. */
  #putField(
    kernel: WarpKernel,
    region: Rect,
    write: (values: Float32Array, at: number, x: number, y: number) => void,
  ): number[] {
    const [canvas, preview] = [this.picture, this.#preview];
    const window = windowOf(region, canvas, preview);
    // Rounding may put the last pixel on the last vertex, from where the kernel reads one more with no weight.
    const values = new Float32Array(4 * (window.width * (window.height + 1) + 1));
    scanWindow(window, preview, (x, y, position) => write(values, 4 * position, x, y));
    return [
      ...[region.width, region.height, kernel.put(values), window.width],
      toPreview(region.x, canvas.width, preview.width) - window.x,
      toPreview(region.y, canvas.height, preview.height) - window.y,
      ...[preview.width / canvas.width, preview.height / canvas.height],
    ];
  }
}
