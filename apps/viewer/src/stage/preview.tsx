import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { preview } from '../state/session.ts';

/** The frame that is being worked on, and later the panorama as it grows. */
export function Preview(): JSX.Element | null {
  const canvas = useRef<HTMLCanvasElement>(null);
  const bitmap = preview.value;
  useLayoutEffect(() => {
    if (bitmap) canvas.current?.getContext('2d')?.drawImage(bitmap, 0, 0);
  }, [bitmap]);
  if (!bitmap) return null;
  return (
    <canvas ref={canvas} class="preview" role="img" aria-label="Preview" width={bitmap.width} height={bitmap.height} />
  );
}
