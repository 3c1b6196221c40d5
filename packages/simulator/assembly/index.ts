export { drawScanline, setCamera } from './scanline';
export { buildLevels } from './texture';
