// What a panorama's warnings and size say about how much of the input it shows.
import type { Result } from './session.ts';

/** A panorama with less than this many frames' worth of pixels shows hardly more than one of them. */
const LEAST_AREA = 1.3;

/** The library's warning on a camera that does not sweep, up to its advice. */
const ADVANCES = /^The camera of .* advances or zooms.*?\d\./s;

/** Why a video's panorama is only a fragment, if it is. */
export function shortfallOf({ clip, panorama: { warnings, canvas }, tracks }: Result): string | undefined {
  if (!tracks.isSequence) return undefined;
  const advances = warnings.map((warning) => ADVANCES.exec(warning)?.[0]).find(Boolean);
  if (advances) return advances;
  const isSmall = canvas.width * canvas.height < LEAST_AREA * clip.width * clip.height;
  return isSmall ? 'The camera hardly turns, so the panorama shows little more than one frame.' : undefined;
}

/** Whether the library has said that its option `all` would give more. */
export function hasOtherPanoramas(made: Result): boolean {
  return made.panorama.warnings.some((warning) => warning.includes('set `all`')) && !shortfallOf(made);
}
