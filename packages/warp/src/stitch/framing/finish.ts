import { createGrey, RollstitchError, type Layout, type Rect, type Reporting } from '@rollstitch/core';
import type { Rgba16Picture, RgbaPicture } from '@rollstitch/core';
import { wrapsRound } from '../canvas.ts';
import { cropInPlace, cropOf } from './crop.ts';
import { fillGaps } from './fill-gaps.ts';
import { wholeOf, type Framing } from './frame-canvas.ts';
import { generousRectangle, MOST_GAPS } from './generous-crop.ts';
import { halve } from './halve.ts';
import { structureOf } from './structure.ts';

/** A drawn canvas, and the same in 16 bits where its frames have them. */
export interface Pictures {
  readonly picture: RgbaPicture;
  readonly deep?: Rgba16Picture;
}

/** Less is a rim of a pixel or two, and not worth a warning. */
const LEAST_TOLD = 0.002;
/** A generous crop is chosen on a copy with at most this many pixels along its shorter side. */
const CHOOSING_PX = 240;

/** Crops a drawn canvas and fills in its gaps, in place, as its framing asks and its pixels allow. */
export function finish(
  drawn: Pictures,
  { layout, kept: asked, fills }: Framing,
  { onWarning }: Reporting,
): { pictures: Pictures; kept: Rect } {
  const kept = asked ?? (fills ? generousCropOf(drawn.picture, layout) : undefined) ?? cropOf(drawn.picture, layout);
  if (!kept) {
    onWarning?.('The panorama was left uncropped, because any clean rectangle would lose most of it.');
    return { pictures: drawn, kept: wholeOf(layout) };
  }
  const picture = cropInPlace(drawn.picture, kept);
  const deep = drawn.deep && cropInPlace(drawn.deep, kept);
  const gaps = fills ? shareOfGaps(picture) : 0;
  if (gaps === 1) throw nothingShown(layout);
  const unseen = `No frame shows ${(100 * gaps).toFixed(1)}% of the panorama`;
  if (gaps > MOST_GAPS) {
    onWarning?.(`${unseen}, which is too much to fill in. It is left clear.`);
  } else if (gaps > 0) {
    fillGaps(picture, deep);
    const advice = asked ? '' : ' For filmed pixels only, set `crop` to clean.';
    if (gaps >= LEAST_TOLD) onWarning?.(`${unseen}, so that is filled in from its surroundings.${advice}`);
  }
  return { pictures: { picture, ...(deep && { deep }) }, kept };
}

function generousCropOf(picture: RgbaPicture, layout: Layout): Rect | undefined {
  let [small, factor] = [picture, 1];
  while (Math.min(small.width, small.height) > CHOOSING_PX) [small, factor] = [halve(small), 2 * factor];
  const coverage = createGrey(small);
  coverage.data.forEach((_, i) => (coverage.data[i] = small.data[4 * i + 3]));
  const found = generousRectangle(coverage, wrapsRound(layout), structureOf(small));
  if (!found) return undefined;
  const [x, y] = [factor * found.x, factor * found.y];
  return {
    x,
    y,
    width: Math.min(factor * found.width, picture.width - x),
    height: Math.min(factor * found.height, picture.height - y),
  };
}

function shareOfGaps({ data }: RgbaPicture): number {
  let gaps = 0;
  for (let i = 3; i < data.length; i += 4) if (data[i] < 255) gaps++;
  return (4 * gaps) / data.length;
}

function nothingShown({ placements }: Layout): RollstitchError {
  const { name } = placements[0].frame.footage;
  return new RollstitchError(
    'invalid-option',
    `No frame of ${name} shows in the \`crop\`. Choose another part of the whole panorama.`,
  );
}
