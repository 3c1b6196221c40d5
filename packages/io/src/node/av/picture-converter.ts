import { shrink, type GreyPicture, type Size, type YuvPicture } from '@rollstitch/core';
import { AV_PIX_FMT_YUV420P, AV_PIX_FMT_YUVJ420P } from 'node-av/constants';
import type { Frame } from 'node-av/lib';
import { plainBytes } from '../plain-bytes.ts';
import type { LoadedColour } from './colour.ts';
import { FilterChain } from './filter-chain.ts';
import { check, createAvFrame } from './library.ts';

/** Turns decoded frames into 8-bit 4:2:0 pictures of one size. Most are so already, and cost one copy. */
export class PictureConverter {
  readonly #target: Size & LoadedColour;
  #chain: { readonly input: string; readonly filters: FilterChain } | undefined;

  constructor(target: Size & LoadedColour) {
    this.#target = target;
  }

  async convert(frame: Frame): Promise<YuvPicture> {
    const { width, height, colour } = this.#target;
    const data = this.#fits(frame) ? frame.toBuffer() : await this.#filter(frame);
    return { format: 'yuv420', width, height, colour, data: plainBytes(data) };
  }

  /** The luma of a frame that needs no conversion, shrunk straight from the decoder's memory. */
  shrinkLuma(frame: Frame, factor: number): GreyPicture | undefined {
    const luma = this.#fits(frame) ? frame.data?.[0] : undefined;
    if (!luma) return undefined;
    // The decoder pads its rows. The padding is shrunk with them, and then left behind.
    const padded = shrink({ format: 'grey', width: frame.linesize[0], height: frame.height, data: luma }, factor);
    const width = Math.floor(frame.width / factor);
    const data = new Uint8Array(width * padded.height);
    for (let y = 0; y < padded.height; y++) {
      data.set(padded.data.subarray(y * padded.width, y * padded.width + width), y * width);
    }
    return { ...padded, width, data };
  }

  free(): void {
    this.#chain?.filters.free();
    this.#chain = undefined;
  }

  #fits({ format, width, height }: Frame): boolean {
    const isPlain = format === AV_PIX_FMT_YUV420P || format === AV_PIX_FMT_YUVJ420P;
    return isPlain && !this.#target.hdr && width === this.#target.width && height === this.#target.height;
  }

  async #filter(frame: Frame): Promise<Buffer> {
    // Screen recordings and video calls change size on the way.
    const input = [frame.width, frame.height, frame.format, frame.colorSpace, frame.colorRange].join();
    if (this.#chain?.input !== input) {
      this.free();
      this.#chain = { input, filters: FilterChain.forPictures(frame, filtersFor(this.#target)) };
    }
    const result = createAvFrame();
    try {
      check(result.ref(frame));
      this.#chain.filters.push(result);
      await this.#chain.filters.pull(result);
      return result.toBuffer();
    } finally {
      result.free();
    }
  }
}

function filtersFor({ width, height, colour, tags, hdr }: Size & LoadedColour): string[] {
  const coding = `out_color_matrix=${tags.colorSpace}:out_range=${colour.fullRange ? 'pc' : 'tv'}`;
  const resize = `scale=${width}:${height}:${coding}:flags=bicubic+accurate_rnd`;
  if (!hdr) return [resize, 'format=yuv420p'];
  return [
    // The tone mapper works on whole 2×2 blocks.
    `scale=${width + (width % 2)}:${height + (height % 2)}`,
    'format=yuv420p10le',
    'tonemapx=tonemap=bt2390:desat=0:transfer=bt709:matrix=bt709:primaries=bt709:range=tv:format=yuv420p',
    resize,
    'format=yuv420p',
  ];
}
