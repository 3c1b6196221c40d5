export { resample, measureDepth } from './remap';
export { blankUncovered, coverageOfDepth } from './coverage';
export { takeShare, sumOverlap, mixPatch } from './fill';
