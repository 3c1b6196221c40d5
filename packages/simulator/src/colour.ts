/** An sRGB colour, written 0xRRGGBB. */
export type Colour = number;

/** The colour `share` of the way from `a` to `b`. */
export function mix(a: Colour, b: Colour, share: number): Colour {
  const channel = (shift: number): number => {
    const [from, to] = [(a >> shift) & 255, (b >> shift) & 255];
    return Math.round(from + (to - from) * share) << shift;
  };
  return channel(16) | channel(8) | channel(0);
}

/** The colour lightened towards sunlight by an `amount` up to 1, or darkened towards shadow by a negative one. */
export function tone(colour: Colour, amount: number): Colour {
  return mix(colour, amount > 0 ? 0xfffcf2 : 0x120f1c, Math.min(1, Math.abs(amount)));
}
