// What rollstitch's own packages share. It is no part of the public API, and may change in any release.
export { Kernel, shareKernel } from './kernel.ts';
export { setBackgroundTimeout } from './timers.ts';
