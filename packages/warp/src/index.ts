export { redGreenOverlay } from './overlay.ts';
export { BORDERS, rectify, type RectifyOptions } from './rectify/rectify.ts';
export { remap, type Remapped, type RemapOptions } from './remap.ts';
export { matchExposure, type MatchExposureOptions } from './stitch/exposure.ts';
export { linearBlend } from './stitch/linear-blend.ts';
export { multiBandBlend, type MultiBandBlendOptions } from './stitch/multi-band-blend.ts';
export type { Blend, Blender, ExposureCompensator, Gain, Layer, Preview, SeamFinder } from './stitch/preview.ts';
export { graphCutSeams, nearestCentreSeams } from './stitch/seams.ts';
export { stitch, type StitchOptions } from './stitch/stitch.ts';
