/** A position in pixels: x to the right, y down, whole numbers at pixel centres. */
export interface Point {
  readonly x: number;
  readonly y: number;
}

/** An extent in pixels. */
export interface Size {
  readonly width: number;
  readonly height: number;
}

/** The pixels from column `x` and row `y` on. */
export interface Rect extends Point, Size {}

/** The distance between two points. */
export function distance(a: Point, b: Point): number {
  return Math.sqrt((a.x - b.x) ** 2 + (a.y - b.y) ** 2);
}

/** The middle of a picture. */
export function centreOf({ width, height }: Size): Point {
  return { x: (width - 1) / 2, y: (height - 1) / 2 };
}

/** Whether a point lies between the outermost pixel centres of a picture. False for NaN. */
export function contains({ width, height }: Size, { x, y }: Point): boolean {
  return x >= 0 && y >= 0 && x <= width - 1 && y <= height - 1;
}

/** Points round the edge of a picture, clockwise from the top left corner, `perSide` on each side. */
export function outlineOf({ width, height }: Size, perSide: number): Point[] {
  const [right, bottom] = [width - 1, height - 1];
  const shares = Array.from({ length: perSide }, (_, i) => i / perSide);
  return [
    ...shares.map((s) => ({ x: s * right, y: 0 })),
    ...shares.map((s) => ({ x: right, y: s * bottom })),
    ...shares.map((s) => ({ x: (1 - s) * right, y: bottom })),
    ...shares.map((s) => ({ x: 0, y: (1 - s) * bottom })),
  ];
}
