export { lumaOfRgba, chromaOfRgba, yuvToRgba } from './colour';
export { shrink } from './shrink';
