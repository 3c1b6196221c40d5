import type { ReadoutEstimate, RgbaPicture, Rect, Size } from '@rollstitch/core';
import type { Method } from '@rollstitch/pipeline';

/** What a comparison needs of a method. Any {@link Method} is one. */
export type Contender = Pick<Method, 'name' | 'align'> & Partial<Pick<Method, 'summary' | 'correct'>>;

/** Two frames by their indices. */
export interface PairId {
  readonly from: number;
  readonly to: number;
}

/** A pair, and the matches that all methods shared. */
export interface ComparedPair extends PairId {
  readonly matchCount: number;
  /** How many of the matches were kept from the methods, to score them. */
  readonly heldOutCount: number;
}

/** How one method did on one pair. */
export interface PairScore extends PairId {
  /** The median error on the held-out matches. Infinite if the method failed. */
  readonly errorPx: number;
  /** Only on the sampled pairs. If the method failed, it is that of the frames as they are. */
  readonly nccRmse?: number;
  readonly failure?: string;
}

/** How close frames are to the truth. */
export interface Fidelity {
  /** In dB. */
  readonly psnr: number;
  readonly ssim: number;
}

/** The mean fidelity of a clip, and that of each sampled frame. */
export interface ClipFidelity extends Fidelity {
  readonly frames: readonly (Fidelity & { readonly index: number })[];
}

/** How one method did. */
export interface MethodScore {
  readonly name: string;
  readonly summary?: string;
  /** Absent if the method has no rolling shutter. */
  readonly readout?: ReadoutEstimate;
  /** The median and the 90th percentile of the pairs' errors, failures included. */
  readonly medianErrorPx: number;
  readonly p90ErrorPx: number;
  /** The mean over the sampled pairs. NaN if the method aligned no pair. */
  readonly nccRmse: number;
  /** Wall time, without matching and rendering. */
  readonly msPerPair: number;
  readonly failureCount: number;
  /** In the order of the comparison's `pairs`. */
  readonly pairs: readonly PairScore[];
  /** Given a truth, a method that can rectify has one of these two. */
  readonly rectified?: ClipFidelity;
  readonly rectifyFailure?: string;
}

/** Two aligned frames drawn over each other, upright. */
export interface PairPictures {
  /** The first frame in red and the second in green. */
  readonly overlay: RgbaPicture;
  /** Their mean where both are seen. */
  readonly blend: RgbaPicture;
}

/** One pair as every method aligns it. */
export interface Example extends PairId {
  readonly kind: 'typical' | 'hardest';
  /** Where the methods differ most, in pixels of the pictures. */
  readonly detail: Rect;
  /** In the order of the comparison's `methods`; none for a method that failed. */
  readonly pictures: readonly (PairPictures | undefined)[];
}

/** Methods scored on the same matches of the same footage. */
export interface Comparison {
  readonly footage: Size & { readonly name: string; readonly frameCount: number };
  readonly seed: number;
  /** The options of these names that the methods were given. */
  readonly literal?: boolean;
  readonly tune?: boolean;
  readonly pairs: readonly ComparedPair[];
  /** Pairs with too few matches to score any method, such as those across a cut. */
  readonly unscoredPairs: readonly ComparedPair[];
  /** Whether the clip was so long that only stretches of it were scored. */
  readonly inStretches: boolean;
  /** How many times smaller than the frames the pictures were on which NCC was taken. */
  readonly nccShrink: number;
  readonly methods: readonly MethodScore[];
  /** Given a truth: the fidelity of the frames as they came. */
  readonly unrectified?: ClipFidelity;
  readonly examples: readonly Example[];
}
