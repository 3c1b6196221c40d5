export { FRAME_RATE, MOTIONS, type CameraMotion, type Vibration } from './camera-path.ts';
export type { MatchOptions } from './sampling.ts';
export { simulateClip, type SimulateClipOptions, type SimulatedClip } from './simulate-clip.ts';
export { simulateMatches, type SimulatedPair, type SimulateMatchesOptions } from './simulate-matches.ts';
