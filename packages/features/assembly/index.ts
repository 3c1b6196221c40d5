export { cornerStrengths } from './corners';
export { densify } from './flow/densify';
export { setGuess, writeFlow } from './flow/field';
export { refineField } from './flow/refine';
export { searchPatches } from './flow/search';
export { findNearest } from './hamming';
export { trackBack, trackForward } from './lucas-kanade';
export { halve, smoothBytes } from './pyramid';
export { searchLevel } from './search';
