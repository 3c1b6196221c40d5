export { cornerMatcher } from './corner-matcher.ts';
export { denseFlow } from './dense-flow.ts';
export { akazeMatcher, orbMatcher, type DescriptorOptions } from './descriptor-matchers.ts';
export { findBurntIn } from './masks/find-burnt-in.ts';
export { maskFrames, type MaskOptions } from './masks/mask-frames.ts';
export { matchPairs, type MatchPairsOptions } from './match-pairs.ts';
export { pooledDenseFlow } from './pooled-flow.ts';
export { trackCorners, type TrackCornersOptions, type TrackedPair } from './track-corners.ts';
export type { TrackingOptions } from './tracking/track-pictures.ts';
