export type { Analysis, FrameAnalysis } from './analysis.ts';
export type { ArrangeOptions, CorrectOptions, Method, MethodOptions } from './method.ts';
export { analyzeMotion } from './analyze-motion.ts';
export { trimBars } from './bars/trim-bars.ts';
export { matchFrames } from './match-frames.ts';
export { makePanorama, type MakePanoramaOptions } from './make-panorama.ts';
export { findMethod, METHODS } from './methods.ts';
export { rectifyClip, type RectifyClipOptions } from './rectify-clip.ts';
export { autoArrange } from './auto-arrange.ts';
