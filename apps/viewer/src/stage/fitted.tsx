import type { Point, Size } from '@rollstitch/core';
import type { ComponentChildren, JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { imageDataOf } from '../image-data.ts';
import type { Pyramid } from '../results.ts';

/** No window shows more of a panorama that is fitted into it. */
const WHOLE_VIEW_PX = 4096;

/** The largest box of a picture's shape that its parent has room for. Each child covers it. */
export function Fitted({ size, children }: { size: Size; children: ComponentChildren }): JSX.Element {
  return (
    <div class="fitted">
      <div style={{ '--aspect': size.width / size.height }}>{children}</div>
    </div>
  );
}

/** A picture from a worker. */
export function Bitmap({ bitmap, name, ...more }: { bitmap: ImageBitmap; name?: string; class?: string }): JSX.Element {
  const canvas = useRef<HTMLCanvasElement>(null);
  const { width, height } = bitmap;
  useLayoutEffect(() => canvas.current?.getContext('2d')?.drawImage(bitmap, 0, 0), [bitmap]);
  return <canvas ref={canvas} role={name ? 'img' : undefined} aria-label={name} {...{ width, height, ...more }} />;
}

/** The whole of a panorama, without zooming. */
export function WholePicture({ pyramid, style }: { pyramid: Pyramid; style?: string }): JSX.Element {
  const canvas = useRef<HTMLCanvasElement>(null);
  const level = pyramid.find(({ width, height }) => Math.max(width, height) <= WHOLE_VIEW_PX) ?? pyramid[0];
  useLayoutEffect(() => canvas.current?.getContext('2d')?.putImageData(imageDataOf(level), 0, 0), [level]);
  return (
    <canvas ref={canvas} role="img" aria-label="Panorama" width={level.width} height={level.height} style={style} />
  );
}

/** What a drag tells. Points are in shares of the sides of the {@link Fitted} box in which it began. */
interface DragListener {
  readonly onMove: (to: Point, from: Point) => void;
  readonly onEnd?: () => void;
}

/** Follows the pointer that has just gone down, until it is let go. */
export function followDrag(down: PointerEvent, { onMove, onEnd }: DragListener): void {
  const handle = down.currentTarget as HTMLElement;
  const box = handle.closest('.fitted > div')?.getBoundingClientRect();
  if (!box || down.button !== 0 || !down.isPrimary) return;
  down.stopPropagation();
  const shareOf = ({ clientX, clientY }: PointerEvent): Point => ({
    x: (clientX - box.left) / box.width,
    y: (clientY - box.top) / box.height,
  });
  const dragging = new AbortController();
  const end = (): void => {
    dragging.abort();
    onEnd?.();
  };
  handle.setPointerCapture(down.pointerId);
  handle.addEventListener('pointermove', (move) => move.isPrimary && onMove(shareOf(move), shareOf(down)), {
    signal: dragging.signal,
  });
  handle.addEventListener('lostpointercapture', end, { signal: dragging.signal });
  onMove(shareOf(down), shareOf(down));
}
