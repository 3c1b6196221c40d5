import type { YuvColour } from '@rollstitch/core';
import * as av from 'node-av/constants';
import { avGetPixFmtName, type CodecParameters } from 'node-av/lib';
import { assumedMatrix, DEFAULT_COLOUR } from '../../shared/pictures.ts';

/** The tags that tell a player how to show a video's samples. */
export type ColourTags = Pick<CodecParameters, 'colorSpace' | 'colorRange' | 'colorPrimaries' | 'colorTrc'>;

/** The colours of a video's pictures once they are loaded. */
export interface LoadedColour {
  readonly colour: YuvColour;
  /** For a video of those pictures. They are the source's own unless it had to be converted. */
  readonly tags: ColourTags;
  /** The source's transfer function, if it is tone-mapped. */
  readonly hdr: 'PQ' | 'HLG' | undefined;
}

const MATRICES = new Map<av.AVColorSpace, YuvColour['matrix']>([
  [av.AVCOL_SPC_BT470BG, 'bt601'],
  [av.AVCOL_SPC_SMPTE170M, 'bt601'],
  [av.AVCOL_SPC_FCC, 'bt601'],
  [av.AVCOL_SPC_BT709, 'bt709'],
  [av.AVCOL_SPC_SMPTE240M, 'bt709'],
  [av.AVCOL_SPC_BT2020_NCL, 'bt2020'],
]);

const HDR_TRANSFERS = new Map<av.AVColorTransferCharacteristic, LoadedColour['hdr']>([
  [av.AVCOL_TRC_SMPTE2084, 'PQ'],
  [av.AVCOL_TRC_ARIB_STD_B67, 'HLG'],
]);

/** Decides how a stream's colours are loaded. */
export function loadedColourOf(stream: CodecParameters): LoadedColour {
  const { colorSpace, colorRange, colorPrimaries, colorTrc } = stream;
  const hdr = HDR_TRANSFERS.get(colorTrc);
  const format = avGetPixFmtName(stream.format as av.AVPixelFormat) ?? '';
  if (hdr || /rgb|bgr|gbr|pal|gray|mono|bayer/.test(format)) {
    return { colour: DEFAULT_COLOUR, tags: tagsFor(DEFAULT_COLOUR), hdr };
  }
  const colour = {
    matrix: MATRICES.get(colorSpace) ?? assumedMatrix(stream),
    fullRange: colorRange === av.AVCOL_RANGE_JPEG,
  };
  return { colour, tags: { colorSpace, colorRange, colorPrimaries, colorTrc }, hdr };
}

/** The tags for pictures that did not come from a video file, whose primaries are those of sRGB. */
export function tagsFor({ matrix, fullRange }: YuvColour): ColourTags {
  return {
    colorSpace: { bt601: av.AVCOL_SPC_SMPTE170M, bt709: av.AVCOL_SPC_BT709, bt2020: av.AVCOL_SPC_BT2020_NCL }[matrix],
    colorRange: fullRange ? av.AVCOL_RANGE_JPEG : av.AVCOL_RANGE_MPEG,
    colorPrimaries: av.AVCOL_PRI_BT709,
    colorTrc: av.AVCOL_TRC_BT709,
  };
}
