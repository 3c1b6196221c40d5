import { longerSide, type Point, type Size } from '@rollstitch/core';

/** One stroke of the brush. Points are in shares of the displayed frame's sides, and the radius of its longer side. */
export interface Stroke {
  readonly points: readonly Point[];
  readonly radius: number;
  readonly erases: boolean;
}

const MASK_PX = 1024;

/** The size at which a clip's mask is drawn. */
export function maskSize(frame: Size): Size {
  const scale = MASK_PX / longerSide(frame);
  return { width: Math.ceil(scale * frame.width), height: Math.ceil(scale * frame.height) };
}

/** Draws strokes in a colour over the whole of an empty canvas. */
export function paint(
  context: CanvasRenderingContext2D | OffscreenCanvasRenderingContext2D,
  strokes: readonly Stroke[],
  colour: string,
): void {
  const { width, height } = context.canvas;
  Object.assign(context, { strokeStyle: colour, lineCap: 'round', lineJoin: 'round' });
  for (const { points, radius, erases } of strokes) {
    context.globalCompositeOperation = erases ? 'destination-out' : 'source-over';
    context.lineWidth = 2 * radius * Math.max(width, height);
    context.beginPath();
    // A line of no length is not drawn, and a click must leave a dot.
    context.moveTo(points[0].x * width - 0.01, points[0].y * height);
    for (const { x, y } of points) context.lineTo(x * width, y * height);
    context.stroke();
  }
}

/** The mask as `--mask` takes it: black strokes on white. */
export function drawMask(frame: Size, strokes: readonly Stroke[]): OffscreenCanvasRenderingContext2D {
  const { width, height } = maskSize(frame);
  const canvas = new OffscreenCanvas(width, height);
  const context = canvas.getContext('2d', { willReadFrequently: true }) as OffscreenCanvasRenderingContext2D;
  paint(context, strokes, 'black');
  Object.assign(context, { globalCompositeOperation: 'destination-over', fillStyle: 'white' });
  context.fillRect(0, 0, width, height);
  return context;
}
