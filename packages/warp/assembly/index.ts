export { resample, measureDepth } from './remap';
export { blankUncovered, coverageOfDepth } from './coverage';
export { takeShare, sumOverlap, mixPatch } from './fill';
export { resize } from './resize';
export { applyGain, accumulate, resolve } from './composite';
export { reduce, expand, normalise, complete, markOwned, addBand, addLevel } from './pyramid';
