import { invalidOption, type Reporting } from '@rollstitch/core';
import { checkRange } from '@rollstitch/core/internal';

/** Options of `readFrames`. */
export interface ReadOptions extends Reporting {
  /** Where to start: seconds into a video, or the position of the first image, from 0. Default: the start. */
  readonly from?: number;
  /** Where to stop: a time that a video's frames start before, or the last image's position. Default: the end. */
  readonly to?: number;
}

/** Throws `invalid-option` unless `from` and `to` are in order. */
export function checkReadOptions({ from = 0, to = Infinity }: ReadOptions): void {
  checkRange('from', from, 0);
  checkRange('to', to, 0);
  if (to < from) throw invalidOption('to', `no less than from (${from})`, to);
}
