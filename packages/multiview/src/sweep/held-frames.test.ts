import { createFrames, createRgba, loadDeep, toRgba16 } from '@rollstitch/core';
import { HeldFrames } from './held-frames.ts';

it('leaves a held frame its 16 bits', async () => {
  const picture = createRgba({ width: 2, height: 2 });
  const [plain] = createFrames({ name: 'photos', width: 2, height: 2, frameCount: 1 }, () => picture);
  const frame = { ...plain, load: Object.assign(plain.load, { deep: async () => toRgba16(picture) }) };
  const held = await new HeldFrames().hold(frame, new AbortController().signal);
  expect([(await held.load()).format, (await loadDeep(held)).format]).toEqual(['rgba', 'rgba16']);
});
