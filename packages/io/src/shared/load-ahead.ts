import type { Frame } from '@rollstitch/core';
import { threadCount } from '@rollstitch/core/internal';

/** With the two frames on each side that rectifying loads, a decoder's `RecentFrames` can serve this many at once. */
const MOST_AT_ONCE = 3;
/** Of frames larger than 4K it remembers too few. */
const MOST_PIXELS = 4096 * 2304;

/** Gives each frame with its pixels, in order, while the next few load. So frames are drawn on several threads. */
export async function* loadAhead<Pixels>(
  frames: AsyncIterable<Frame>,
  load: (frame: Frame) => Promise<Pixels>,
): AsyncIterable<[Frame, Pixels]> {
  const loading: Promise<[Frame, Pixels]>[] = [];
  for await (const frame of frames) {
    const loaded = load(frame).then((pixels): [Frame, Pixels] => [frame, pixels]);
    loaded.catch(() => undefined); // Thrown when its turn comes.
    loading.push(loaded);
    const atOnce = frame.width * frame.height > MOST_PIXELS ? 1 : Math.min(threadCount(), MOST_AT_ONCE);
    yield* loading.splice(0, loading.length + 1 - atOnce);
  }
  yield* loading;
}
