import { toRgba, toYuv, turnUpright, uprightSize } from '@rollstitch/core';
import type {
  DeepPicture,
  Frame,
  Oriented,
  Picture,
  Rgba16Picture,
  RgbaPicture,
  Size,
  YuvColour,
  YuvPicture,
} from '@rollstitch/core';
import { unwritable } from './errors.ts';

/** How RGB pictures become video. */
export const DEFAULT_COLOUR: YuvColour = { matrix: 'bt709', fullRange: false };

/** The matrix that players assume for untagged video: BT.601 up to standard definition, BT.709 above. */
export function assumedMatrix({ width, height }: Size): YuvColour['matrix'] {
  return Math.max(width, height) >= 1280 || Math.min(width, height) > 576 ? 'bt709' : 'bt601';
}

/** Whether a picture has no transparency to save. */
export function isOpaque({ format, data }: RgbaPicture | Rgba16Picture): boolean {
  const opaque = format === 'rgba' ? 255 : 65535;
  for (let i = 3; i < data.length; i += 4) if (data[i] !== opaque) return false;
  return true;
}

/** The pictures that one video holds: all alike, and turned by the player. */
export interface VideoShape extends Pick<Frame, 'width' | 'height' | 'orientation' | 'pixelAspect'> {
  readonly colour: YuvColour;
}

/**
 * The shape of the video that starts with a frame. Video stays as stored if the container can say how to turn it.
 * Images are turned upright, since each may lie differently.
 */
export function videoShapeOf(frame: Frame, picture: Picture | DeepPicture, holdsRotation: boolean): VideoShape {
  const { width, height, orientation, pixelAspect } = frame;
  const colour = 'colour' in picture ? picture.colour : DEFAULT_COLOUR;
  if (holdsRotation && frame.footage.kind === 'video') return { width, height, orientation, pixelAspect, colour };
  return {
    ...uprightSize(frame),
    orientation: 1,
    pixelAspect: orientation > 4 ? 1 / pixelAspect : pixelAspect,
    colour,
  };
}

/** A frame's picture as a video of some shape needs it. Decoded video passes through untouched. */
export function fitToShape(frame: Frame, picture: Picture, shape: VideoShape): YuvPicture {
  const orientation = frame.orientation === shape.orientation ? 1 : frame.orientation;
  checkFits(frame, { ...picture, orientation }, shape);
  const turned = orientation === 1 ? picture : turnUpright(toRgba(picture), orientation);
  const { matrix, fullRange } = shape.colour;
  const fits = turned.format === 'yuv420' && turned.colour.matrix === matrix && turned.colour.fullRange === fullRange;
  return fits ? turned : toYuv(toRgba(turned), shape.colour);
}

/** Throws unless a frame's picture, once turned, has the size of the video. */
export function checkFits(frame: Frame, picture: Oriented, shape: Size): void {
  const { width, height } = uprightSize(picture);
  if (width === shape.width && height === shape.height) return;
  const sizes = `${width}×${height} and the video is ${shape.width}×${shape.height}`;
  throw unwritable(`${frame.name} into a video`, `it is ${sizes}. Write the frames into a folder instead`);
}
