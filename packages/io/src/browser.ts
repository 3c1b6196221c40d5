export {
  encodePanorama,
  maxImageSide,
  type EncodePanoramaOptions,
  type ImageFormat,
} from './browser/encode-panorama.ts';
export { encodeVideo, writeVideo, type EncodeVideoOptions } from './browser/encode-video.ts';
export { readFrames } from './browser/read-frames.ts';
export type { ReadOptions } from './shared/read-options.ts';
