import { shrink, type DeepYuvPicture, type GreyPicture, type Rect, type Size, type YuvPicture } from '@rollstitch/core';
import {
  AVCOL_PRI_BT2020,
  AVCOL_PRI_BT709,
  AVCOL_PRI_SMPTE432,
  AVCOL_SPC_BT2020_NCL,
  type AVPixelFormat,
} from 'node-av/constants';
import { avGetPixFmtName, type Frame } from 'node-av/lib';
import { plainBytes } from '../plain-bytes.ts';
import { convertingColours, pixelFormatOf, RARE_MATRICES, scaledTo, type Coding, type LoadedColour } from './colour.ts';
import { check, createAvFrame } from './library.ts';
import { PictureFilter } from './picture-filter.ts';

/** The pictures that a video's frames become. */
export interface PictureTarget extends Size, LoadedColour {
  /** The part that the container shows, if that is less than the size that is coded. */
  readonly crop: { readonly coded: Size; readonly shown: Rect } | undefined;
}

/** Turns decoded frames into pictures of one size and coding. Most are so already, and cost one copy. */
export class PictureConverter {
  readonly #target: PictureTarget;
  readonly #filter = new PictureFilter();

  constructor(target: PictureTarget) {
    this.#target = target;
  }

  async toPlain(frame: Frame): Promise<YuvPicture> {
    const { width, height, plain } = this.#target;
    const data = await this.#convert(frame, plain, toPlainColours(this.#target));
    return { format: 'yuv420', width, height, colour: plain.colour, data };
  }

  async toRecorded(frame: Frame): Promise<DeepYuvPicture> {
    const { width, height, plain, recorded = plain } = this.#target;
    const { bits, chroma, colour } = recorded;
    const bytes = await this.#convert(frame, recorded, []);
    const data = bits > 8 ? new Uint16Array(bytes.buffer, bytes.byteOffset, bytes.length / 2) : bytes;
    return { format: 'yuv', width, height, bits, chroma, colour, data };
  }

  /** The luma of a frame that needs no conversion, shrunk straight from the decoder's memory. */
  shrinkLuma(frame: Frame, factor: number): GreyPicture | undefined {
    const { plain, isConverted } = this.#target;
    const luma = !isConverted && this.#fits(frame, plain) ? frame.data?.[0] : undefined;
    if (!luma) return undefined;
    // The decoder pads its rows. The padding is shrunk with them, and then left behind.
    const data = factor === 1 ? plainBytes(luma).slice() : luma;
    const padded = shrink({ format: 'grey', width: frame.linesize[0], height: frame.height, data }, factor);
    const width = Math.floor(frame.width / factor);
    for (let y = 1; y < padded.height && width < padded.width; y++) {
      padded.data.copyWithin(y * width, y * padded.width, y * padded.width + width);
    }
    return { ...padded, width, data: padded.data.subarray(0, width * padded.height) };
  }

  free(): void {
    this.#filter.free();
  }

  #fits({ format, width, height }: Frame, coding: Coding): boolean {
    const name = avGetPixFmtName(format as AVPixelFormat)?.replace('yuvj', 'yuv');
    return name === pixelFormatOf(coding) && width === this.#target.width && height === this.#target.height;
  }

  async #convert(frame: Frame, coding: Coding, colouring: readonly string[]): Promise<Uint8Array> {
    if (colouring.length === 0 && this.#fits(frame, coding)) return plainBytes(frame.toBuffer());
    const { width, height, plain, recorded = plain } = this.#target;
    const result = createAvFrame();
    try {
      check(result.ref(frame));
      await this.#filter.apply(result, recorded.colour, [
        ...cropping(this.#target),
        ...colouring,
        `scale=${width}:${height}:${scaledTo(coding.colour)}`,
        `format=${pixelFormatOf(coding)}`,
      ]);
      return plainBytes(result.toBuffer());
    } finally {
      result.free();
    }
  }
}

function cropping({ crop }: PictureTarget): string[] {
  if (!crop) return [];
  const { x, y, width, height } = crop.shown;
  return [`scale=${crop.coded.width}:${crop.coded.height}`, `crop=${width}:${height}:${x}:${y}:exact=1`];
}

function toPlainColours({ width, height, plain, recorded, isConverted, hdr }: PictureTarget): string[] {
  if (!recorded || !isConverted) return [];
  if (!hdr) return convertingColours(recorded, plain);
  const colour = { ...recorded.colour, matrix: 'bt2020' } as const;
  const usual = { ...recorded, colour, tags: { ...recorded.tags, colorSpace: AVCOL_SPC_BT2020_NCL } };
  const { colorPrimaries, colorTrc, colorSpace } = recorded.tags;
  return [
    ...(RARE_MATRICES.includes(colorSpace)
      ? [...convertingColours(recorded, usual), 'setparams=color_primaries=unknown:color_trc=unknown']
      : []),
    // The tone mapper works on whole 2×2 blocks.
    `scale=${width + (width % 2)}:${height + (height % 2)}`,
    'format=yuv420p10le',
    `setparams=color_primaries=${[AVCOL_PRI_BT709, AVCOL_PRI_SMPTE432].includes(colorPrimaries) ? colorPrimaries : AVCOL_PRI_BT2020}:color_trc=${colorTrc}`,
    'tonemapx=tonemap=bt2390:desat=0:transfer=bt709:matrix=bt709:primaries=bt709:range=tv:format=yuv420p',
  ];
}
