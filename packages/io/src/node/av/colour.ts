import type { DeepYuvPicture, YuvColour } from '@rollstitch/core';
import * as av from 'node-av/constants';
import { avGetPixFmtName, type CodecParameters } from 'node-av/lib';
import { isWideGamut } from '../../shared/colour-codes.ts';
import { assumedMatrix, DEFAULT_COLOUR } from '../../shared/pictures.ts';

/** The tags that tell a player how to show a video's samples. */
export type ColourTags = Pick<
  CodecParameters,
  'colorSpace' | 'colorRange' | 'colorPrimaries' | 'colorTrc' | 'chromaLocation'
>;

/** The depth and chroma size of planar video. */
export type Sampling = Pick<DeepYuvPicture, 'bits' | 'chroma'>;

/** How pictures stand for colours. */
export interface Coding extends Sampling {
  readonly colour: YuvColour;
  /** For a video of those pictures. */
  readonly tags: ColourTags;
}

/** The two ways in which a video's pictures are loaded. */
export interface LoadedColour {
  /** What `load` gives: 8-bit 4:2:0 in the colours of sRGB. */
  readonly plain: Coding;
  /** What `loadDeep` gives, if the video holds more. */
  readonly recorded: Coding | undefined;
  /** Whether the two differ in their colours, and not only in their sampling. */
  readonly isConverted: boolean;
  /** The transfer function of HDR. */
  readonly hdr: 'PQ' | 'HLG' | undefined;
}

/** The sampling of a plain picture. */
export const PLAIN_SAMPLING: Sampling = { bits: 8, chroma: '4:2:0' };

const MATRICES = new Map<av.AVColorSpace, YuvColour['matrix']>([
  [av.AVCOL_SPC_BT470BG, 'bt601'],
  [av.AVCOL_SPC_SMPTE170M, 'bt601'],
  [av.AVCOL_SPC_FCC, 'bt601'],
  [av.AVCOL_SPC_BT709, 'bt709'],
  [av.AVCOL_SPC_SMPTE240M, 'bt709'],
  [av.AVCOL_SPC_BT2020_NCL, 'bt2020'],
  // Constant luminance differs only in saturated colours, and zscale would undo it with another curve than players do.
  [av.AVCOL_SPC_BT2020_CL, 'bt2020'],
]);

/** The codings that are no matrix of red, green and blue in the usual sense, which only zscale undoes. */
export const RARE_MATRICES: readonly av.AVColorSpace[] = [av.AVCOL_SPC_YCGCO, av.AVCOL_SPC_ICTCP];

const HDR_TRANSFERS = new Map<av.AVColorTransferCharacteristic, LoadedColour['hdr']>([
  [av.AVCOL_TRC_SMPTE2084, 'PQ'],
  [av.AVCOL_TRC_ARIB_STD_B67, 'HLG'],
]);

/** Decides how a stream's colours are loaded. */
export function loadedColourOf(stream: CodecParameters): LoadedColour {
  const format = avGetPixFmtName(stream.format as av.AVPixelFormat) ?? '';
  const hdr = HDR_TRANSFERS.get(stream.colorTrc);
  const tags = definedTagsOf(stream);
  const isYuv = !/rgb|bgr|gbr|pal|gray|mono|bayer|xyz/.test(format);
  const colour = isYuv
    ? {
        matrix: MATRICES.get(tags.colorSpace) ?? (hdr ? 'bt2020' : assumedMatrix(stream)),
        fullRange: tags.colorRange === av.AVCOL_RANGE_JPEG,
      }
    : DEFAULT_COLOUR;
  const isConverted = !!hdr || isWideGamut(tags.colorPrimaries) || (isYuv && RARE_MATRICES.includes(tags.colorSpace));
  const { colorPrimaries, colorTrc } = tags;
  const own = { colour, tags: isYuv ? tags : { ...tagsFor(colour), ...(isConverted && { colorPrimaries, colorTrc }) } };
  const sampling = samplingOf(format);
  const holdsMore = isConverted || sampling.bits > 8 || sampling.chroma !== '4:2:0';
  return {
    plain: { ...PLAIN_SAMPLING, ...(isConverted ? { colour: DEFAULT_COLOUR, tags: tagsFor(DEFAULT_COLOUR) } : own) },
    recorded: holdsMore ? { ...sampling, ...own } : undefined,
    isConverted,
    hdr,
  };
}

/** The tags for pictures that did not come from a video file, whose primaries are those of sRGB. */
export function tagsFor({ matrix, fullRange }: YuvColour): ColourTags {
  return {
    colorSpace: { bt601: av.AVCOL_SPC_SMPTE170M, bt709: av.AVCOL_SPC_BT709, bt2020: av.AVCOL_SPC_BT2020_NCL }[matrix],
    colorRange: fullRange ? av.AVCOL_RANGE_JPEG : av.AVCOL_RANGE_MPEG,
    colorPrimaries: av.AVCOL_PRI_BT709,
    colorTrc: av.AVCOL_TRC_BT709,
    chromaLocation: av.AVCHROMA_LOC_LEFT,
  };
}

/** FFmpeg's name for planar video of some sampling. */
export function pixelFormatOf({ bits, chroma }: Sampling): string {
  return `yuv${chroma.replaceAll(':', '')}p${bits > 8 ? `${bits}le` : ''}`;
}

/** The options with which the `scale` filter gives some colour. */
export function scaledTo(colour: YuvColour): string {
  return `out_color_matrix=${tagsFor(colour).colorSpace}:out_range=${colour.fullRange ? 'pc' : 'tv'}:flags=bicubic+accurate_rnd`;
}

/** The filters from one coding's colours to another's, at full depth and chroma. SDR's white is HDR's paper white. */
export function convertingColours(from: Coding, to: Coding): string[] {
  const options = ({ colour, tags }: Coding, side: string): string => {
    const isRare = RARE_MATRICES.includes(tags.colorSpace);
    const primaries = isWideGamut(tags.colorPrimaries) ? tags.colorPrimaries : av.AVCOL_PRI_BT709;
    const transfer = HDR_TRANSFERS.has(tags.colorTrc) ? tags.colorTrc : av.AVCOL_TRC_BT709;
    const matrix = (isRare ? tags : tagsFor(colour)).colorSpace;
    return `m${side}=${matrix}:p${side}=${primaries}:t${side}=${transfer}:r${side}=${colour.fullRange ? 'full' : 'limited'}`;
  };
  const full = 'format=yuv444p16le';
  return [`scale=${scaledTo(from.colour)}`, full, `zscale=${options(from, 'in')}:${options(to, '')}:npl=203`, full];
}

/** Code points that H.273 reserves, or that were defined after this was written, count as unspecified. */
function definedTagsOf({ colorSpace, colorRange, colorPrimaries, colorTrc, chromaLocation }: ColourTags): ColourTags {
  const isDefined = (code: number, last: number): boolean => code >= 1 && code <= last && code !== 3;
  return {
    colorSpace: isDefined(colorSpace, av.AVCOL_SPC_ICTCP) ? colorSpace : av.AVCOL_SPC_UNSPECIFIED,
    colorRange,
    colorPrimaries: isDefined(colorPrimaries, av.AVCOL_PRI_SMPTE432) ? colorPrimaries : av.AVCOL_PRI_UNSPECIFIED,
    colorTrc: isDefined(colorTrc, av.AVCOL_TRC_ARIB_STD_B67) ? colorTrc : av.AVCOL_TRC_UNSPECIFIED,
    chromaLocation,
  };
}

/** The least planar sampling that holds a pixel format. */
function samplingOf(format: string): Sampling {
  const depth = Number(/(9|1[0246]|32|48|64)[lb]e$/.exec(format)?.[1] ?? 8);
  const chroma = /44[04]|rgb|bgr|gbr|pal|xyz/.test(format)
    ? '4:4:4'
    : /422|411|yuyv|uyvy/.test(format)
      ? '4:2:2'
      : '4:2:0';
  return { bits: [8, 10, 12].find((bits) => bits >= depth) ?? 16, chroma };
}
