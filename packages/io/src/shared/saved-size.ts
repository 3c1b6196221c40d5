import type { Reporting, Size } from '@rollstitch/core';

/** The size at which a picture fits a format's longest side, with a warning if that is smaller than it is. */
export function savedSize(name: string, { width, height }: Size, maxSide: number, { onWarning }: Reporting): Size {
  const scale = maxSide / Math.max(width, height);
  if (scale >= 1) return { width, height };
  const size = { width: Math.max(1, Math.round(width * scale)), height: Math.max(1, Math.round(height * scale)) };
  onWarning?.(
    `${name} is scaled from ${width}×${height} to ${size.width}×${size.height}, the most that its format holds.`,
  );
  return size;
}
