import { ADVICE_ON_ALL, type LayoutOptions } from '../options.ts';
import type { Stretch } from './choose-stretch.ts';
import type { Moment } from './moments.ts';

/** Tells which frames of a clip the panoramas leave out or guess across, and why. */
export function warnOfOmissions(
  moments: readonly Moment[],
  found: readonly Stretch[],
  chosen: readonly Stretch[],
  { pin = [], all, onWarning }: LayoutOptions,
): void {
  const { name } = moments[0].frame.footage;
  const spans = chosen.map(({ sweep }) => [sweep[0].copies[0], sweep[sweep.length - 1].copies.slice(-1)[0]]);
  const isShown = (index: number): boolean => spans.some(([first, last]) => index >= first && index <= last);
  const left = moments.filter(({ frame }) => !isShown(frame.index));
  if (left.length > 0) {
    const hasOtherPart = left.some(({ step }) => step);
    const cause = chosen.some(({ shortened }) => shortened)
      ? `The camera of ${name} advances or zooms`
      : `${name} has ${hasOtherPart ? 'a cut, or ' : ''}frames that cannot be tracked`;
    const shown = `${chosen.length > 1 ? 'panoramas show' : 'panorama shows'} only frames`;
    const advice = [
      ...(hasOtherPart ? ['For another part, `pin` one of its frames.'] : []),
      ...(!all && found.length > 1 ? [ADVICE_ON_ALL] : []),
    ];
    onWarning?.(
      [`${cause}, so the ${shown} ${spans.map((span) => span.join(' to ')).join(', ')}.`, ...advice].join(' '),
    );
  }
  const lost = moments.filter(
    ({ frame: { index }, step }) => !step && spans.some(([first, last]) => index > first && index <= last),
  );
  if (lost.length > 0) {
    const count = lost.length === 1 ? 'One frame' : `${lost.length} frames`;
    onWarning?.(
      `${count} of ${name}, from frame ${lost[0].frame.index} on, could not be tracked. The gap was bridged.`,
    );
  }
  const unplaced = pin.filter(
    (index) => !chosen.some(({ sweep }) => sweep.some(({ copies }) => copies.includes(index))),
  );
  if (unplaced.length > 0)
    onWarning?.(`These pinned frames could not be placed, and are not drawn: ${unplaced.join(', ')}.`);
}
