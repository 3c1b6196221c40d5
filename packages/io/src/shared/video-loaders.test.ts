import { createYuv } from '@rollstitch/core';
import { videoLoaders } from './video-loaders.ts';

/** The loaders of a video of six frames, each filled with its index, and the frames that were decoded. */
function video(frameBytes) {
  const decoded = [];
  const openDecoder = async () => {
    let next = 0;
    const toPicture = (index) => async () => {
      decoded.push(index);
      const picture = createYuv({ width: 4, height: 4 }, { matrix: 'bt709', fullRange: false });
      return { ...picture, data: picture.data.fill(index) };
    };
    return {
      seek: async (key) => void (next = key),
      next: async () =>
        next < 6 ? { index: next, toPicture: toPicture(next++), release: () => undefined } : undefined,
      close: async () => undefined,
    };
  };
  const loaderOf = videoLoaders({ frameBytes, keyIndices: [0], openDecoder }, 6);
  return { loaders: [0, 1, 2, 3, 4, 5].map(loaderOf), decoded };
}

/** Reads the first byte of each picture under one signal, and then spoils the picture. */
async function pass(loaders, load) {
  const [controller, levels] = [new AbortController(), []];
  for (const loader of loaders) {
    const { data } = await load(loader, controller.signal);
    levels.push(data[0]);
    data.fill(99);
  }
  controller.abort();
  expect(levels).toEqual([0, 1, 2, 3, 4, 5]);
}

// The first frame at full size has a decoder of its own, and so is decoded once more.
test.each([
  ['small', 24, 1 + 6],
  ['large', 50e6, 1 + 18],
])('a %s clip that is tracked and drawn twice gives each pass its own pictures', async (_, frameBytes, decodings) => {
  const { loaders, decoded } = video(frameBytes);
  await pass(loaders, (loader, signal) => loader.grey(1, signal));
  for (let i = 0; i < 2; i++) await pass(loaders, (loader, signal) => loader(signal));
  expect(decoded).toHaveLength(decodings);
});

test('only the last small clip is kept', async () => {
  const [first, second] = [video(24), video(24)];
  for (const { loaders } of [first, second]) await pass(loaders, (loader, signal) => loader.grey(2, signal));
  await pass(first.loaders, (loader, signal) => loader(signal));
  expect(first.decoded).toHaveLength(12);
});
