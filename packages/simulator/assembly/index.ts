export { buildLevels } from './levels';
export { drawScanline, setCamera } from './scanline';
