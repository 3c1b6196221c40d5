export { apap } from './apap.ts';
export { crossValidate } from './cross-validate.ts';
export { fitField } from './fit-field.ts';
export { mesh, rsMesh, type MeshOptions } from './mesh.ts';
export { mixture, rsMixture, type MixtureOptions } from './mixture.ts';
export type { MovingFitOptions } from './moving-fit.ts';
export { rsApap } from './rs-apap.ts';
export { alignFrames, type TrajectoryMotion } from './parallax/align-frames.ts';
export { fitParallax, type FitParallaxOptions } from './parallax/fit-parallax.ts';
