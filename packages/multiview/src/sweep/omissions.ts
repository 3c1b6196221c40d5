import type { LayoutOptions } from '../options.ts';
import type { Stretch } from './choose-stretch.ts';
import type { Moment } from './shots.ts';

/** Tells which frames of a clip the panorama leaves out or guesses across, and why. */
export function warnOfOmissions(
  moments: readonly Moment[],
  { shot, shortened }: Stretch,
  { pin = [], onWarning }: LayoutOptions,
): void {
  const [first, last] = [shot[0].frame, shot[shot.length - 1].frame];
  const { name } = first.footage;
  const within = moments.filter(({ frame }) => frame.index > first.index && frame.index <= last.index);
  if (within.length + 1 < moments.length) {
    const hasOtherPart = moments.some(
      ({ frame, step }) => step && (frame.index <= first.index || frame.index > last.index),
    );
    const cause = shortened
      ? `The camera of ${name} advances or zooms`
      : `${name} has ${hasOtherPart ? 'a cut, or ' : ''}frames that cannot be tracked`;
    const advice = hasOtherPart ? ' For another part, `pin` one of its frames.' : '';
    onWarning?.(`${cause}, so the panorama shows only frames ${first.index} to ${last.index}.${advice}`);
  }
  const lost = within.filter(({ step }) => !step);
  if (lost.length > 0) {
    const count = lost.length === 1 ? 'One frame' : `${lost.length} frames`;
    onWarning?.(
      `${count} of ${name}, from frame ${lost[0].frame.index} on, could not be tracked. The gap was bridged.`,
    );
  }
  const unplaced = pin.filter((index) => !shot.some(({ frame }) => frame.index === index));
  if (unplaced.length > 0)
    onWarning?.(`These pinned frames could not be placed, and are not drawn: ${unplaced.join(', ')}.`);
}
