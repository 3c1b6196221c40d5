import { clamp, mean } from '@rollstitch/core';
import { smoothPath, type CropWish, type Path, type Smoothing } from './smooth-path.ts';

/** The fewest points from one window to the next. In longer ones, some limit cuts every step of the solver short. */
const WINDOW_STEP = 600;

/**
 * {@link smoothPath} for a path of any length, in overlapping windows, so that the time grows as the length and the
 * work space does not. A fade between two paths within the limits is within them too.
 *
 * Each window finds its own size of crop, and their root mean square is returned. Only if that is then given as
 * `crop.size` does the whole path fit the size that is returned.
 */
export function smoothInWindows({ seconds, values }: Path, cutoffSeconds: number, crop?: CropWish): Smoothing {
  const count = seconds.length;
  const width = values.length / count;
  const rate = (count - 1) / (seconds[count - 1] - seconds[0]) || 0;
  const overlap = Math.max(Math.ceil(2 * cutoffSeconds * rate), 8);
  const step = Math.max(WINDOW_STEP, 2 * overlap);
  if (!(count > step + overlap))
    return smoothPath({ seconds, values }, cutoffSeconds, crop && { ...crop, size: undefined });

  const offsets = new Float64Array(values.length);
  const sizes: number[] = [];
  for (let first = 0, end = 0; end < count; first += step) {
    end = Math.min(first + step + overlap, count);
    const window = { seconds: seconds.slice(first, end), values: values.subarray(width * first, width * end) };
    const part = smoothPath(window, cutoffSeconds, crop && { ...crop, rooms: crop.rooms.slice(first, end) });
    sizes.push(part.size);
    part.offsets.forEach((offset, i) => {
      // The fade takes the middle half of the overlap, since a window's ends are free and stray.
      const along = first === 0 ? 1 : clamp((2 * Math.floor(i / width)) / overlap - 0.5, 0, 1);
      offsets[width * first + i] += along * along * (3 - 2 * along) * (offset - offsets[width * first + i]);
    });
  }
  const size =
    crop?.size === undefined ? 1 - Math.sqrt(mean(sizes.map((each) => (1 - each) ** 2))) : Math.min(...sizes);
  return { offsets, size };
}
