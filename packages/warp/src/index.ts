export { BORDERS, rectify, type RectifyOptions } from './rectify.ts';
export { remap, type Remapped, type RemapOptions } from './remap.ts';
