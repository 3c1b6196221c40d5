export { concatenate, type ConcatenateOptions } from './concatenate/concatenate.ts';
export { alignPhotos, type AlignPhotosOptions } from './align-photos.ts';
export { alignSweep, type AlignSweepOptions } from './align-sweep.ts';
export type { LayoutOptions } from './options.ts';
