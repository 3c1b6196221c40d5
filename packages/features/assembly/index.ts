export { cornerStrengths } from './corners';
export { searchLevel, trackBack, trackForward } from './lucas-kanade';
export { halve, smoothBytes } from './pyramid';
