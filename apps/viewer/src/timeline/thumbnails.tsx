import { clamp, type Size } from '@rollstitch/core';
import type { JSX } from 'preact';
import { useRef } from 'preact/hooks';
import type { Clip } from '../job.ts';
import { Bitmap } from '../stage/fitted.tsx';
import { thumbnailsOf } from '../state/glimpses.ts';
import { useSize } from '../ui/use-size.ts';

/** A thumbnail's width over its height: the frame's own, short of a sliver. */
export function cellAspect({ width, height }: Size): number {
  return clamp(width / height, 0.75, 1.8);
}

/** As many pictures as fit, each of a frame from the stretch that it covers. */
export function Thumbnails({ clip }: { clip: Clip }): JSX.Element {
  const row = useRef<HTMLDivElement>(null);
  const { width, height } = useSize(row);
  const count = clip.frames.length;
  const cells = clamp(Math.round(width / (height * cellAspect(clip))) || 0, 1, count);
  const known = [...thumbnailsOf(clip).value];
  const pictureAt = (cell: number): ImageBitmap | undefined => {
    const gapTo = (index: number): number => Math.abs(((index + 0.5) * cells) / count - (cell + 0.5));
    return known.filter(([index]) => gapTo(index) < 1).sort(([a], [b]) => gapTo(a) - gapTo(b))[0]?.[1];
  };
  return (
    <div ref={row} class="thumbnails">
      {Array.from({ length: cells }, (_, cell) => pictureAt(cell)).map((bitmap, cell) =>
        bitmap ? <Bitmap key={cell} bitmap={bitmap} /> : <canvas key={cell} />,
      )}
    </div>
  );
}
