import { createFrames } from '@rollstitch/core';
import { STAGE_CONTRACT } from '@rollstitch/core/testing';
import { map, pipe, takeLast } from 'rxjs';
import { newFolder, newPath } from './folder.fixture.ts';
import { card } from './image.fixture.ts';
import { writeImages } from './write-images.ts';
import { writePanorama } from './write-panorama.ts';
import { writeVideo } from './write-video.ts';

const SIZE = { width: 64, height: 48 };
const frames = createFrames({ name: 'cards', ...SIZE, frameCount: 8 }, () => card());
const panoramas = map((frame) => ({
  picture: card(),
  layout: { ...SIZE, placements: [{ frame }], projection: { kind: 'plane' } },
}));

describe.each([
  ['writeVideo', () => writeVideo(newPath('b.mp4'), { force: true })],
  ['writeImages', () => writeImages(newFolder(), { force: true })],
  ['writePanorama', () => pipe(takeLast(1), panoramas, writePanorama(newPath('b.png'), { force: true }))],
])('%s', (_, stage) => {
  for (const [clause, check] of Object.entries(STAGE_CONTRACT)) it(clause, () => check(stage(), frames));
});
