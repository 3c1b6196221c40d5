import type { YuvColour } from '@rollstitch/core';
import { AVCOL_PRI_UNSPECIFIED, AVCOL_SPC_RGB, AVCOL_TRC_UNSPECIFIED, type AVPixelFormat } from 'node-av/constants';
import { avGetPixFmtName, type Frame } from 'node-av/lib';
import { tagsFor } from './colour.ts';
import { FilterChain } from './filter-chain.ts';

/** Filters pictures one at a time. Their size and format may change on the way, as in screen recordings. */
export class PictureFilter {
  #chain: { readonly key: string; readonly filters: FilterChain } | undefined;

  /** Replaces a frame's content with what the filters make of it. */
  async apply(frame: Frame, colour: YuvColour, filters: readonly string[]): Promise<void> {
    // `scale` refuses many tags, so it sees only a common matrix. Filters that need the rest are told them.
    const isRgb = /rgb|bgr|gbr|pal|bayer/.test(avGetPixFmtName(frame.format as AVPixelFormat) ?? '');
    frame.colorSpace = isRgb ? AVCOL_SPC_RGB : tagsFor(colour).colorSpace;
    frame.colorPrimaries = AVCOL_PRI_UNSPECIFIED;
    frame.colorTrc = AVCOL_TRC_UNSPECIFIED;
    const key = [FilterChain.shapeOf(frame), ...filters].join();
    if (this.#chain?.key !== key) {
      this.free();
      this.#chain = { key, filters: FilterChain.forPictures(frame, filters) };
    }
    this.#chain.filters.push(frame);
    await this.#chain.filters.pull(frame);
  }

  free(): void {
    this.#chain?.filters.free();
    this.#chain = undefined;
  }
}
