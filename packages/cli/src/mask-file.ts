import { RollstitchError, toGrey, toRgba, turnUpright, type GreyPicture } from '@rollstitch/core';
import { readFrames } from '@rollstitch/io';
import { toArray } from 'rxjs';
import type { Context } from './command.ts';

/** The upright picture that `--mask` names. Transparent parts count as white, so a layer with black strokes will do. */
export async function readMask(path: string, { complete }: Context): Promise<GreyPicture> {
  const [frame, ...others] = await complete(readFrames(path).pipe(toArray()));
  if (others.length > 0 || frame.footage.kind !== 'images') {
    throw new RollstitchError('invalid-option', `--mask takes one image, which ${path} is not. Give a PNG file.`);
  }
  const picture = turnUpright(toRgba(await frame.load()), frame.orientation);
  const data = toGrey(picture).data.map((luma, i) => 255 - ((255 - luma) * picture.data[4 * i + 3]) / 255);
  return { format: 'grey', width: picture.width, height: picture.height, data };
}
