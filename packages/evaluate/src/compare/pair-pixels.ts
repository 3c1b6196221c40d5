import { composeWarps, createGrey, IDENTITY_WARP, invertWarp, longerSide, resizeWarp, shrink } from '@rollstitch/core';
import { toGrey, toRgba, turnUpright, uprightWarp } from '@rollstitch/core';
import type { Frame, FramePair, GreyPicture, Rect, RgbaPicture, Size, Warp } from '@rollstitch/core';
import { redGreenOverlay, remap } from '@rollstitch/warp';
import { nccRmse } from '../metrics.ts';
import type { PairPictures } from './comparison.ts';

/** A frame as it is scored: upright, and shrunk if it is large. */
interface View {
  readonly picture: RgbaPicture;
  readonly luma: GreyPicture;
  /** From the frame's stored pixels. */
  readonly warp: Warp;
}

const MAX_SIDE_PX = 1280;
/** The side of a detail, over the shorter side of the picture. */
const DETAIL_SHARE = 0.25;

/** By how much a frame is shrunk before its pixels are scored. */
export function shrinkFactorOf(frame: Size): number {
  return Math.min(Math.ceil(longerSide(frame) / MAX_SIDE_PX), frame.width, frame.height);
}

/** The pixels of a pair, on which warps between its frames are scored and shown. */
export class PairPixels {
  readonly #from: View;
  readonly #to: View;

  private constructor(from: View, to: View) {
    this.#from = from;
    this.#to = to;
  }

  static async load({ from, to }: FramePair, signal?: AbortSignal): Promise<PairPixels> {
    return new PairPixels(await viewOf(from, signal), await viewOf(to, signal));
  }

  /** The RMSE of 1 − NCC of each warp, on the overlap common to all. A missing warp leaves the frames as they are. */
  nccRmses(warps: readonly (Warp | undefined)[]): number[] {
    const { drawn, overlap } = this.#drawLumas(warps.map((warp) => warp ?? IDENTITY_WARP));
    return drawn.map((luma) => nccRmse(luma, this.#to.luma, overlap));
  }

  /** The first frame, warped, over the second. */
  pictures(warp: Warp): PairPictures {
    const to = this.#to.picture;
    const { picture, coverage } = remap(this.#from.picture, this.#between(warp), to);
    const data = to.data.map((level, i) => (coverage.data[i >> 2] ? (level + picture.data[i] + 1) >> 1 : level));
    return { overlay: redGreenOverlay(picture, to), blend: { ...to, data } };
  }

  /** The square in which the warps, on average, fall furthest behind the best of them. */
  mostTellingDetail(warps: readonly Warp[]): Rect {
    const { drawn, overlap } = this.#drawLumas(warps);
    const { width, height, data } = this.#to.luma;
    const side = Math.ceil(DETAIL_SHARE * Math.min(width, height));
    let best = { x: (width - side) >> 1, y: (height - side) >> 1, lead: 0 };
    for (let y = 0; y + side <= height; y += Math.ceil(side / 2)) {
      for (let x = 0; x + side <= width; x += Math.ceil(side / 2)) {
        const differences = drawn.map((luma) => {
          let sum = 0;
          for (let row = y; row < y + side; row += 2) {
            for (let i = row * width + x; i < row * width + x + side; i += 2) {
              sum += overlap.data[i] ? Math.abs(luma.data[i] - data[i]) : NaN;
            }
          }
          return sum;
        });
        const lead = differences.reduce((a, b) => a + b, 0) / drawn.length - Math.min(...differences);
        if (lead > best.lead) best = { x, y, lead };
      }
    }
    return { x: best.x, y: best.y, width: side, height: side };
  }

  #between(warp: Warp): Warp {
    return composeWarps(invertWarp(this.#from.warp), warp, this.#to.warp);
  }

  #drawLumas(warps: readonly Warp[]): { drawn: GreyPicture[]; overlap: GreyPicture } {
    const overlap = createGrey(this.#to.luma);
    overlap.data.fill(255);
    const drawn = warps.map((warp) => {
      const { picture, coverage } = remap(this.#from.luma, this.#between(warp), this.#to.luma);
      for (let i = 0; i < overlap.data.length; i++) overlap.data[i] &= coverage.data[i];
      return picture;
    });
    return { drawn, overlap };
  }
}

async function viewOf(frame: Frame, signal?: AbortSignal): Promise<View> {
  const factor = shrinkFactorOf(frame);
  const small = shrink(toRgba(await frame.load(signal)), factor);
  const picture = turnUpright(small, frame.orientation);
  const upright = uprightWarp({ ...small, orientation: frame.orientation });
  return { picture, luma: toGrey(picture), warp: composeWarps(resizeWarp(1 / factor), upright) };
}
