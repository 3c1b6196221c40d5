import { createGrey, invalidOption, RollstitchError, uprightSize, uprightWarp } from '@rollstitch/core';
import type { Frame, GreyPicture, Orientation, Reporting } from '@rollstitch/core';
import { defer, identity, map, type MonoTypeOperatorFunction } from 'rxjs';
import { HIDDEN, SCENERY } from './mask.ts';

/** Options of {@link maskFrames}. */
export interface MaskOptions extends Reporting {
  /** Dark where the upright picture is not scenery, such as a bonnet. It is stretched over the whole frame. */
  readonly mask?: GreyPicture;
}

const DARK_BELOW = 128;
/** A mask whose proportions differ from the frame's by more than this factor was probably drawn for other footage. */
const MAX_STRETCH = 1.1;

/**
 * Gives every frame a mask, so that nothing under its dark parts is tracked, matched or drawn into a panorama.
 *
 * @example
 * readFrames('drive.mp4').pipe(maskFrames({ mask }), trackCorners());
 */
export function maskFrames({ mask, onWarning }: MaskOptions = {}): MonoTypeOperatorFunction<Frame> {
  if (mask === undefined) return identity;
  if (mask?.format !== 'grey' || !(mask.data?.length > 0) || mask.data.length !== mask.width * mask.height) {
    throw invalidOption('mask', 'a grey picture', mask?.format ?? mask);
  }
  if (mask.data.every((value) => value < DARK_BELOW)) {
    throw new RollstitchError(
      'invalid-option',
      'The picture given as `mask` is dark all over, which leaves no scenery. Paint the scenery white.',
    );
  }
  return (frames) =>
    defer(() => {
      const stored = new Map<Orientation, GreyPicture>();
      return frames.pipe(
        map((frame, position) => {
          const doubt = position === 0 && doubtAbout(mask, frame);
          if (doubt) onWarning?.(doubt);
          const turned = stored.get(frame.orientation) ?? asStored(mask, frame.orientation);
          stored.set(frame.orientation, turned);
          return { ...frame, mask: () => Promise.resolve(turned) };
        }),
      );
    });
}

function doubtAbout(mask: GreyPicture, frame: Frame): string | undefined {
  if (!mask.data.some((value) => value < DARK_BELOW)) {
    return 'The picture given as `mask` has nothing dark in it, and so hides nothing. Paint black what is not scenery.';
  }
  const { width, height } = uprightSize({ ...frame, width: Math.round(frame.width * frame.pixelAspect) });
  const fits = [uprightSize(frame), { width, height }].some(
    (size) => Math.abs(Math.log((mask.width * size.height) / (mask.height * size.width))) <= Math.log(MAX_STRETCH),
  );
  if (fits) return undefined;
  return (
    `The picture given as \`mask\` is ${mask.width}×${mask.height}, and is stretched over the ${width}×${height} of ` +
    `${frame.footage.name}. Draw it on a frame as a player shows it.`
  );
}

function asStored(upright: GreyPicture, orientation: Orientation): GreyPicture {
  const stored = createGrey(uprightSize({ ...upright, orientation }));
  const { forward } = uprightWarp({ ...stored, orientation });
  const indexOf = (x: number, y: number): number => {
    const point = forward({ x, y });
    return point.y * upright.width + point.x;
  };
  const step = indexOf(1, 0) - indexOf(0, 0);
  for (let y = 0, i = 0; y < stored.height; y++) {
    for (let x = 0, from = indexOf(0, y); x < stored.width; x++, from += step) {
      stored.data[i++] = upright.data[from] < DARK_BELOW ? HIDDEN : SCENERY;
    }
  }
  return stored;
}
