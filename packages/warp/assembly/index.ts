export { resample, measureDepth, interpolateMesh } from './remap';
export { blankUncovered, coverageOfDepth } from './coverage';
export { takeShare } from './fill';
export { sumOverlap, mixPatch } from './mix';
export { resize } from './resize';
export { applyGain, accumulate, resolve } from './composite';
export { reduce, expand, normalise, complete, markOwned, addBand, addLevel } from './pyramid';
export { halveRgba, sumCell, compareBlocks, poolBlocks, addBlocks, applyBlocks } from './fusion';
