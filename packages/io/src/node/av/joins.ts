/** A clock that leaps further ahead than this has started again. It is also FFmpeg's threshold. */
export const MOST_SECONDS_SKIPPED = 10;
/** Sound packets may overlap by a little where a muxer has rounded their times. */
const MOST_SECONDS_BACK = 0.2;

/** A place where one recording ends and the next begins, with a clock of its own. */
export interface Join {
  /** The offset in the file of the last picture before it. */
  readonly after: number;
  /** The offset of the first picture after it. */
  readonly by: number;
  /** The seconds to add to the new clock, so that its pictures follow on. */
  readonly shift: number;
}

/**
 * Follows one track across the joins that its video has. Give it each packet's time in seconds and offset, or −1, in
 * turn, and it returns the seconds to add. Between two pictures, the track's own clock tells where the join is.
 */
export function followJoins(joins: readonly Join[]): (time: number, position: number) => number {
  let [passed, previous] = [0, NaN];
  return (time, position) => {
    const leaps = time < previous - MOST_SECONDS_BACK || time > previous + MOST_SECONDS_SKIPPED;
    if (leaps && passed < joins.length && (position < 0 || position > joins[passed].after)) passed++;
    while (passed < joins.length && joins[passed].by >= 0 && position >= joins[passed].by) passed++;
    previous = time;
    return passed > 0 ? joins[passed - 1].shift : 0;
  };
}
