export { concatenate, type ConcatenateOptions } from './concatenate/concatenate.ts';
