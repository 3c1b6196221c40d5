import { createGrey, distance, invalidOption, mean, toGrey, toRgba } from '@rollstitch/core';
import type { GreyPicture, Matches, Picture, RgbaPicture, Size, Warp } from '@rollstitch/core';
import { shareKernel } from '@rollstitch/core/internal';
import { KERNELS } from './generated/kernels.ts';

type FunctionName = 'squaredDifferences' | 'ssimSum' | 'texturedWindows' | 'nccSquaredErrors';

/** The arguments are documented in `assembly/`. */
const withKernel = shareKernel<Record<FunctionName, (...arguments_: number[]) => number>>(KERNELS);

/** A window whose standard deviation is below this many grey levels is flat: its NCC would measure only noise. */
export const FLAT_LEVELS = 2;
const SSIM_RADIUS = 5;
const SSIM_SIGMA = 1.5;

/** How far in pixels the warp misses each match. Infinite where it is undefined. */
export function reprojectionErrors({ forward }: Pick<Warp, 'forward'>, matches: Matches): Float64Array {
  return Float64Array.from(matches, ({ x1, y1, x2, y2 }) => {
    const error = distance(forward({ x: x1, y: y1 }), { x: x2, y: y2 });
    return Number.isNaN(error) ? Infinity : error;
  });
}

/**
 * The root mean square of 1 − NCC over the 3×3 windows within `overlap`: 0 for a perfect alignment, about 1 for
 * unrelated pictures, and at most 2. Windows that are flat in `reference` are left out, so every `warped` picture
 * is judged on the same ones. NaN if none is left.
 */
export function nccRmse(warped: GreyPicture, reference: GreyPicture, overlap: GreyPicture): number {
  checkSameSize(warped, reference);
  checkSameSize(warped, overlap);
  const { width, height } = reference;
  return withKernel((kernel) => {
    const [a, b, coverage] = [warped, reference, overlap].map(({ data }) => kernel.put(data));
    const windows = kernel.put(new Uint8Array(width * height));
    const count = kernel.call.texturedWindows(b, coverage, width, height, FLAT_LEVELS ** 2, windows);
    return Math.sqrt(kernel.call.nccSquaredErrors(a, b, windows, width, height) / count);
  });
}

/** The peak signal-to-noise ratio in dB, over the red, green and blue of every pixel. Infinite for equal pictures. */
export function psnr(picture: Picture, truth: Picture): number {
  checkSameSize(picture, truth);
  const count = picture.width * picture.height;
  const sum = withKernel((kernel) =>
    kernel.call.squaredDifferences(kernel.put(toRgba(picture).data), kernel.put(toRgba(truth).data), count),
  );
  return 10 * Math.log10((255 ** 2 * 3 * count) / sum);
}

/** {@link psnr} over the pixels at which `mask` is not 0. */
export function maskedPsnr(picture: RgbaPicture, truth: RgbaPicture, mask: GreyPicture): number {
  const count = mask.data.reduce((sum, level) => sum + Math.sign(level), 0);
  const masked = { ...picture, data: picture.data.map((level, i) => (mask.data[i >> 2] ? level : truth.data[i])) };
  return psnr(masked, truth) + 10 * Math.log10(count / mask.data.length);
}

/** The mean structural similarity of the luma, in the 11×11 Gaussian windows of Wang et al. (2004). NaN if none fits. */
export function ssim(picture: Picture, truth: Picture): number {
  return planeSsim(toGrey(toRgba(picture)), toGrey(toRgba(truth)));
}

/** The mean of the same over red, green and blue, as the papers on learned rectification take it. */
export function colourSsim(picture: RgbaPicture, truth: RgbaPicture): number {
  const plane = ({ width, height, data }: RgbaPicture, channel: number): GreyPicture => {
    const grey = createGrey({ width, height });
    for (let i = 0; i < grey.data.length; i++) grey.data[i] = data[4 * i + channel];
    return grey;
  };
  return mean([0, 1, 2].map((channel) => planeSsim(plane(picture, channel), plane(truth, channel))));
}

function planeSsim(picture: GreyPicture, truth: GreyPicture): number {
  checkSameSize(picture, truth);
  const { width, height } = picture;
  const bell = Array.from({ length: 2 * SSIM_RADIUS + 1 }, (_, i) =>
    Math.exp(-(((i - SSIM_RADIUS) / SSIM_SIGMA) ** 2) / 2),
  );
  const area = bell.reduce((sum, tap) => sum + tap);
  const total = withKernel((kernel) => {
    const [a, b] = [picture, truth].map((each) => kernel.put(each.data));
    const taps = kernel.put(Float32Array.from(bell, (tap) => tap / area));
    return kernel.call.ssimSum(a, b, width, height, taps, bell.length, kernel.allocate(16 * width));
  });
  return total / (Math.max(0, width - 2 * SSIM_RADIUS) * Math.max(0, height - 2 * SSIM_RADIUS));
}

function checkSameSize(first: Size, second: Size): void {
  if (first.width === second.width && first.height === second.height) return;
  throw invalidOption('the pictures', `one size, ${first.width}×${first.height},`, `${second.width}×${second.height}`);
}
