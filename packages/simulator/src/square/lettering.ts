import type { Canvas, Spot } from '../canvas.ts';
import type { Colour } from '../colour.ts';

/** Each capital as strokes through a grid 4 wide and 6 high, two digits a point. */
const STROKES: Readonly<Record<string, string>> = {
  A: '002640 1232',
  B: '00063645443303 3342413000',
  C: '4536160501103041',
  D: '00062644422000',
  E: '46060040 0333',
  F: '460600 0333',
  G: '45361605011030414323',
  H: '0006 4046 0343',
  I: '2026 1030 1636',
  K: '0006 4602 1340',
  L: '060040',
  M: '0006224640',
  N: '00064046',
  O: '100105163645413010',
  P: '00063645443303',
  R: '00063645443303 2340',
  S: '453616050413334241301001',
  T: '0646 2620',
  U: '060110304146',
  V: '062046',
  W: '0610243046',
  Y: '062346 2320',
  Z: '06460040',
};

/** Writes capitals of the given height, centred on `x` and standing on `y`. */
export function paintText(canvas: Canvas, text: string, x: number, y: number, height: number, colour: Colour): void {
  const step = height / 6;
  [...text].forEach((letter, position) => {
    const left = x + (6.2 * (position - text.length / 2) + 1.1) * step;
    for (const stroke of STROKES[letter]?.split(' ') ?? []) {
      const spot = (i: number): Spot => [left + Number(stroke[i]) * step, y + Number(stroke[i + 1]) * step];
      for (let i = 2; i < stroke.length; i += 2) canvas.line(spot(i - 2), spot(i), 1.05 * step, colour);
    }
  });
}
