import type { YuvPicture } from '@rollstitch/core';
import { setBackgroundTimeout } from '@rollstitch/core/internal';

/** The most that a clip's pictures may take to be kept: ten seconds of 360p. */
export const KEPT_CLIP_BYTES = 100 * 2 ** 20;
/** Long enough to fit the motion between tracking a clip and drawing it. */
const KEPT_MILLISECONDS = 20_000;

/** The pictures of the small clip that was last decoded, so that it is decoded only once. */
let kept: { readonly clip: symbol; readonly pictures: Map<number, YuvPicture> } | undefined;
let expiry: ReturnType<typeof setTimeout> | undefined;

/** Keeps a picture, which nobody may change, and forgets those of any other clip. */
export function keepPicture(clip: symbol, index: number, picture: YuvPicture): void {
  if (kept?.clip !== clip) kept = { clip, pictures: new Map() };
  kept.pictures.set(index, picture);
  prolong();
}

/** A picture, if it is still kept. Nobody may change it. */
export function keptPicture(clip: symbol, index: number): YuvPicture | undefined {
  if (kept?.clip !== clip) return undefined;
  prolong();
  return kept.pictures.get(index);
}

function prolong(): void {
  clearTimeout(expiry);
  expiry = setBackgroundTimeout(() => (kept = undefined), KEPT_MILLISECONDS);
}
