import type { Reporting, Size } from '@rollstitch/core';
import { checkRange } from '@rollstitch/core/internal';

/** How large a panorama's file may be. */
export interface SavedSizeOptions extends Pick<Reporting, 'onWarning'> {
  /** A picture with a longer side is scaled down to this many pixels. Default: the most that the format holds. */
  readonly maxSide?: number;
}

/** The size at which a picture is saved, with a warning if its format makes it smaller than was asked for. */
export function savedSize(name: string, { width, height }: Size, formatSide: number, options: SavedSizeOptions): Size {
  const { maxSide = Infinity, onWarning } = options;
  checkRange('maxSide', maxSide, 1);
  const scale = Math.min(maxSide, formatSide) / Math.max(width, height);
  if (scale >= 1) return { width, height };
  const size = { width: Math.max(1, Math.round(width * scale)), height: Math.max(1, Math.round(height * scale)) };
  if (formatSide < maxSide) {
    onWarning?.(
      `${name} is scaled from ${width}×${height} to ${size.width}×${size.height}, the most that its format holds.`,
    );
  }
  return size;
}
