// What rollstitch's own packages share. It is no part of the public API, and may change in any release.
export { Kernel, setBackgroundTimeout, shareKernel } from '@rollstitch/math/internal';
export { writeRgba } from './convert.ts';
export { differentialMotion, flowOf } from './differential.ts';
export { invertFolding } from './displacement.ts';
export { checkChoice, checkRange, checkWhole } from './errors.ts';
export { addFlowEquations, betaOf, toFlowSamples, type FlowSamples } from './flow-samples.ts';
export { contains } from './geometry.ts';
export { createLike, planeShapesOf, type PixelFormat, type PlaneShape } from './plane-shapes.ts';
export { poseUnit } from './pose.ts';
export { assumedReadoutWarning, referenceTime, resolveReadout } from './readout.ts';
export { pooled, serve, sharedBytes } from './pool.ts';
export { thin } from './thin.ts';
export { threadCount } from './threads.ts';
export { invertMap } from './warp.ts';
