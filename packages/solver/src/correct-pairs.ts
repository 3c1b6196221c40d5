import { composeWarps, createStage, IDENTITY_WARP, invertWarp } from '@rollstitch/core';
import type {
  AlignedPair,
  Correction,
  CorrectionWarps,
  Frame,
  Placement,
  ReadoutEstimate,
  ReadoutOptions,
  RectifyingMotion,
  ReferenceScanline,
  Reporting,
  Warp,
} from '@rollstitch/core';
import { checkChoice, resolveReadout } from '@rollstitch/core/internal';
import type { OperatorFunction } from 'rxjs';
import { PAPER_READOUT_RATIO } from './differential-models.ts';

/** Options of {@link correctPairs}. The readout is only what frames report until a pair has been fitted. */
export interface CorrectPairsOptions extends ReadoutOptions, Reporting {
  /** The scanline whose moment each rectified frame shows. Default `middle`. */
  readonly reference?: ReferenceScanline;
}

type Pair = AlignedPair<RectifyingMotion>;

/** A frame with the pairs that lead away from it, the nearest first. */
export interface Surroundings {
  readonly frame: Frame;
  readonly before: readonly Pair[];
  readonly after: readonly Pair[];
}

/** How many frames on each side may fill a border. */
const REACH = 2;

/**
 * Rectifies each frame (Eq. 18) by the motion to the next, or where there is none by that from the one before.
 * A frame with neither is passed through as weak, and one warning sums those up.
 *
 * @example
 * pairs.pipe(estimateMotion(rsConstAcc()), fitField(rsApap()), correctPairs(), rectify());
 */
export function correctPairs(options: CorrectPairsOptions = {}): OperatorFunction<Pair, Correction> {
  return correctEachFrame(options, () => undefined);
}

/** {@link correctPairs} for a method that has more to say about a frame once its pixels are at hand. */
export function correctEachFrame(
  options: CorrectPairsOptions,
  refinerOf: (surroundings: Surroundings, reference: ReferenceScanline, warps: CorrectionWarps) => Correction['refine'],
): OperatorFunction<Pair, Correction> {
  const { reference = 'middle', onWarning } = options;
  checkChoice('reference', reference, ['first', 'middle']);
  const statedReadout = resolveReadout(options, PAPER_READOUT_RATIO);
  return createStage(async function* (pairs) {
    let readout: ReadoutEstimate = statedReadout;
    let [weakCount, firstWeak] = [0, ''];
    for await (const surroundings of surroundingsOf(pairs)) {
      const { frame, before, after } = surroundings;
      const fits = [...after, ...before].map(({ fit }) => fit);
      readout = fits.find((fit) => fit.ok)?.motion.readout ?? readout;
      const warps = correctionWarps(surroundings, reference);
      if (warps) {
        const refine = refinerOf(surroundings, reference, warps);
        yield { frame, readout, weak: false, ...warps, ...(refine && { refine }) };
        continue;
      }
      if (weakCount++ === 0 && !fits[0].ok) firstWeak = `${frame.name}, where ${fits[0].reason}`;
      yield { frame, readout, weak: true, warp: IDENTITY_WARP, neighbours: [] };
    }
    if (weakCount === 1) onWarning?.(`One frame was left as it is: ${firstWeak}.`);
    if (weakCount > 1) onWarning?.(`${weakCount} frames were left as they are. The first is ${firstWeak}.`);
  });
}

/** The warps of a frame and of its neighbours, unless both of its pairs failed. */
export function correctionWarps(
  { before, after }: Surroundings,
  reference: ReferenceScanline,
): CorrectionWarps | undefined {
  const [next, previous] = [after.at(0)?.fit, before.at(0)?.fit];
  let warp: Warp;
  if (next?.ok) warp = next.motion.rectifyingWarp('from', reference);
  else if (previous?.ok) warp = previous.motion.rectifyingWarp('to', reference);
  else return undefined;
  const sides = [placeAlong(after, 'to', warp), placeAlong(before, 'from', warp)];
  const neighbours = Array.from({ length: REACH }, (_, i) => sides.flatMap((side) => side.slice(i, i + 1))).flat();
  return { warp, neighbours };
}

/** Places the frame at the `far` end of each pair in turn, as far as the fits hold. */
function placeAlong(pairs: readonly Pair[], far: 'from' | 'to', start: Warp): Placement[] {
  const placements: Placement[] = [];
  let warp = start;
  for (const { fit, [far]: frame } of pairs) {
    if (!fit.ok) break;
    warp = composeWarps(far === 'from' ? fit.motion.warp : invertWarp(fit.motion.warp), warp);
    placements.push({ frame, warp });
  }
  return placements;
}

/** Every frame of the pairs, once. A pair that does not start where the last one ended begins a new run. */
async function* surroundingsOf(pairs: AsyncIterable<Pair>): AsyncGenerator<Surroundings> {
  let before: Pair[] = [];
  let after: Pair[] = [];
  const advance = (): Surroundings => {
    const surroundings = { frame: after[0].from, before, after };
    [before, after] = [[after[0], ...before].slice(0, REACH), after.slice(1)];
    return surroundings;
  };
  function* endRun(): Generator<Surroundings> {
    while (after.length > 0) yield advance();
    if (before.length > 0) yield { frame: before[0].to, before, after };
    before = [];
  }
  for await (const pair of pairs) {
    const last = after.at(-1) ?? before.at(0);
    if (last?.to.index !== pair.from.index) yield* endRun();
    after = [...after, pair];
    if (after.length === REACH) yield advance();
  }
  yield* endRun();
}
