export { cornerMatcher } from './corner-matcher.ts';
export { denseFlow } from './dense-flow.ts';
export { trackCorners, type TrackCornersOptions, type TrackedPair } from './track-corners.ts';
export type { TrackingOptions } from './tracking/track-pictures.ts';
