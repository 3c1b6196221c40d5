export { cornerStrengths } from './corners';
export { searchLevel, trackBack, trackForward } from './lucas-kanade';
export { halve, smoothBytes } from './pyramid';
export { setGuess, writeFlow, setParam } from './flow/field';
export { densify, searchPatches } from './flow/patches';
export { refineField } from './flow/variational';
export { findNearest } from './hamming';
