import type { CameraOptions } from '@rollstitch/camera';
import { centreOf, createCollectingStage } from '@rollstitch/core';
import type { Frame, Lens, Reporting, Size } from '@rollstitch/core';
import { pipe, type OperatorFunction } from 'rxjs';
import { trimBars } from '../bars/trim-bars.ts';
import { readCalibration, type Calibration } from './calibration.ts';
import { fitDistortion } from './fit-lens.ts';
import { refusal, type UserFile } from './text.ts';
import { axesBetween } from './turn-motion.ts';

/** By how much the ratio of the sides may differ between a calibration and the footage. */
const SHAPE_TOLERANCE = 0.04;
/** In half sides. A principal point that is farther from the middle belongs to pictures of another size. */
const MAX_DECENTRING = 0.15;
/** By how much a readout, rounded, may seem to outlast the frame. */
const RATE_TOLERANCE = 0.01;
/** In radians. A calibration that no smooth lens follows this closely has gone wrong. */
const MAX_FIT_ERROR = 0.02;

/**
 * The lens, and any readout, that a Gyroflow profile or an OpenCV calibration gives for these frames. They may have
 * another resolution than the calibration, but not another shape. Spread the result into the options of a job.
 *
 * @example
 * const camera = await lastValueFrom(readFrames('ride.mp4').pipe(readLens(file)));
 */
export function readLens(file: UserFile, { onWarning }: Reporting = {}): OperatorFunction<Frame, CameraOptions> {
  return pipe(
    trimBars(),
    createCollectingStage(async ([frame]: readonly Frame[]) => {
      const calibration = await readCalibration(file);
      const lens = lensOf(calibration, frame, file);
      if (calibration.isModelGuessed) {
        onWarning?.(
          `${file.name} has four coefficients and names no model, so it is taken for a fisheye. ` +
            'If they are k1, k2, p1 and p2, add a fifth of 0.',
        );
      }
      const milliseconds = calibration.readoutMs(frame, 1 / frame.footage.framePeriod);
      if (milliseconds === undefined) return { lens };
      if (milliseconds > 1000 * frame.footage.framePeriod * (1 + RATE_TOLERANCE)) {
        onWarning?.(
          `The readout of ${milliseconds} ms in ${file.name} is longer than the time between the frames of ` +
            `${frame.footage.name}, so it is not used. It may be that of another recording mode.`,
        );
        return { lens };
      }
      return { lens, readoutSeconds: milliseconds / 1000, readoutDirection: calibration.readoutDirection };
    }),
  );
}

function lensOf(calibration: Calibration, frame: Frame, file: UserFile): Lens {
  const { focal, size = frame, centre = centreOf(size) } = calibration;
  const { name } = frame.footage;
  const view = { width: size.width / focal.x, height: size.height / focal.y };
  const halfSide = Math.max(view.width, view.height) / 2;
  const middle = centreOf(size);
  const offset = { x: (centre.x - middle.x) / focal.x / halfSide, y: (centre.y - middle.y) / focal.y / halfSide };
  if (Math.hypot(offset.x, offset.y) > (calibration.size ? 1 : MAX_DECENTRING)) {
    const fault = calibration.size ? 'lies outside its own picture' : `is far from the middle of ${name}`;
    throw refusal(
      file,
      `its principal point ${fault}. Give the calibration's size in it as image_width and image_height`,
    );
  }

  const isShapedLike = (width: number, height: number): boolean =>
    Math.abs(view.width / view.height / (width / height) - 1) <= SHAPE_TOLERANCE;
  const [width, height] = [frame.width * frame.pixelAspect, frame.height];
  // OpenCV turns a phone's pictures upright as it reads them.
  const isTurned = !isShapedLike(width, height) && frame.orientation > 4 && isShapedLike(height, width);
  if (!isTurned && !isShapedLike(width, height)) {
    const shown = ({ width, height }: Size): string => `${width}×${height}`;
    throw refusal(
      file,
      `it is for a view of another shape (${shown(size)}) than that of ${name} (${shown(frame)}). ` +
        'Give the calibration of this recording mode, or leave out `lens`',
    );
  }
  const pinhole: Lens = {
    focal: 1 / halfSide,
    distortion: [],
    centre: isTurned ? axesBetween(1, frame.orientation)(offset) : offset,
    source: 'given',
  };
  const { lens, error } = fitDistortion(calibration, pinhole, {
    width: view.width / halfSide,
    height: view.height / halfSide,
  });
  if (error <= MAX_FIT_ERROR && lens.focal >= 0.2) return lens;
  throw refusal(file, 'its focal length and distortion describe no real lens. Calibrate again, or leave out `lens`');
}
