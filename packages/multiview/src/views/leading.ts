import { Matches } from '@rollstitch/core';

/** The first `count` matches, without a copy. Those of thinned matches are spread over the frame. */
export function leading({ coordinates }: Matches, count: number): Matches {
  return new Matches(coordinates.subarray(0, 4 * count));
}
