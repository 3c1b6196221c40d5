import fc from 'fast-check';
import { loadBySignal } from './sessions.ts';
import { VideoCursor } from './video-cursor.ts';

const FRAME_COUNT = 200;
const KEYS = [0, 50, 100, 150];

/** A video whose pictures are their indices, and a count of what its decoders were made to do. */
function fakeVideo(missing: number[] = []) {
  const counts = { decoders: 0, heldFrames: 0, seeks: 0, decoded: 0, copied: 0, damaged: [] };
  const openDecoder = async () => {
    let position = 0;
    counts.decoders++;
    return {
      seek: async (key) => {
        position = key;
        counts.seeks++;
      },
      next: async () => {
        while (missing.includes(position)) position++;
        if (position >= FRAME_COUNT) return undefined;
        const index = position++;
        counts.decoded++;
        counts.heldFrames++;
        return { index, toPicture: async () => (counts.copied++, { index }), release: () => counts.heldFrames-- };
      },
      close: async () => void counts.decoders--,
    };
  };
  const source = { frameBytes: 1, keyIndices: KEYS, openDecoder, onDamage: (index) => counts.damaged.push(index) };
  const load = loadBySignal((signal) => new VideoCursor(source, (frame) => frame.toPicture(), signal));
  const controller = new AbortController();
  const loadAll = (indices) => Promise.all(indices.map(async (index) => (await load(index, controller.signal)).index));
  const abort = () => new Promise((resolve) => setImmediate(resolve, controller.abort()));
  return { counts, load, loadAll, abort };
}

it('gives the right frames for any concurrent loads, and frees everything on abort', async () => {
  await fc.assert(
    fc.asyncProperty(fc.array(fc.nat(FRAME_COUNT - 1)), async (indices) => {
      const { counts, loadAll, abort } = fakeVideo();
      expect(await loadAll(indices)).toEqual(indices);
      await abort();
      expect(counts).toMatchObject({ decoders: 0, heldFrames: 0, damaged: [] });
    }),
  );
});

it('decodes each frame once for a caller that also loads its neighbours', async () => {
  const { counts, loadAll } = fakeVideo();
  for (let i = 2; i < FRAME_COUNT - 2; i++) await loadAll([i, i - 1, i + 2, i + 1, i - 2]);
  expect(counts).toMatchObject({ seeks: 0, decoded: FRAME_COUNT, copied: FRAME_COUNT });
});

it('seeks over a long gap, copies little on the way, and stays one frame ahead', async () => {
  const { counts, loadAll } = fakeVideo();
  await loadAll([170]);
  expect(counts).toMatchObject({ seeks: 1, decoded: 22, copied: 3 });
});

it('copies nothing on the way for a caller that picks single frames, until it asks for a neighbour', async () => {
  const { counts, loadAll } = fakeVideo();
  for (const index of [0, 20, 40]) await loadAll([index]);
  expect(counts.copied).toBe(3);
  for (const index of [41, 48, 47]) await loadAll([index]);
  expect(counts).toMatchObject({ seeks: 0, copied: 7 });
});

it('seeks once for several frames when the caller walks backwards', async () => {
  const { counts, loadAll } = fakeVideo();
  await loadAll(Array.from({ length: 40 }, (_, i) => 45 - i));
  expect(counts.seeks).toBeLessThanOrEqual(6);
});

it('has a neighbour stand in for frames that do not decode', async () => {
  const { counts, loadAll } = fakeVideo([3, 4, 198, 199]);
  expect(await loadAll([2, 3, 4, 5, 6, 197, 198, 199])).toEqual([2, 5, 5, 5, 6, 197, 197, 197]);
  expect(counts.damaged).toEqual([3, 4, 198, 199]);
});

it('gives each signal a decoder of its own, and rejects loads once it aborts', async () => {
  const { counts, load, loadAll, abort } = fakeVideo();
  await Promise.all([loadAll([0]), load(0, new AbortController().signal)]);
  expect(counts.decoders).toBe(2);
  const pending = loadAll([40]).catch((error) => error.name);
  await abort();
  expect([await pending, counts.decoders]).toEqual(['AbortError', 1]);
  await expect(loadAll([0])).rejects.toMatchObject({ name: 'AbortError' });
});
