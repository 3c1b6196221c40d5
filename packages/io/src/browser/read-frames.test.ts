// Node has File but no WebCodecs or canvas, so it stands for a browser that can decode nothing.
// The viewer's tests run the rest in Chromium.
import { readFileSync } from 'node:fs';
import { lastValueFrom, toArray } from 'rxjs';
import { failure } from '../node/folder.fixture.ts';
import { cardImage } from '../node/image.fixture.ts';
import { makeVideo } from '../node/video.fixture.ts';
import { readFrames } from './read-frames.ts';

const read = (...files) => lastValueFrom(readFrames(files).pipe(toArray()));

it("describes a folder's photos from their headers, in natural order", async () => {
  const tagged = cardImage()
    .withMetadata({ orientation: 6 })
    .withExifMerge({ IFD2: { FocalLengthIn35mmFilm: '26' } });
  const frames = await read(
    new File([await tagged.jpeg().toBuffer()], 'f10.jpg'),
    new File(['\0\x05'], '.DS_Store'),
    new File([await cardImage().png().toBuffer()], 'f9.png'),
  );
  expect(frames).toMatchObject([
    { name: 'f9.png', width: 64, height: 48, orientation: 1 },
    { name: 'f10.jpg', width: 64, height: 48, orientation: 6, focalPx: expect.closeTo(48.07, 1) },
  ]);
});

it.each([
  ['a.mov', { codec: 'libx265', frameCount: 5 }, /a\.mov: this browser cannot decode this HEVC.*rollstitch command/],
  ['a.avi', { codec: 'mpeg4', frameCount: 1 }, /a\.avi: this browser cannot decode AVI/],
  ['a.mp4', { frameCount: 0, sound: { codec: 'aac' } }, /a\.mp4: it has no video track/],
])('names what is wrong with %s', async (name, recipe, message) => {
  const file = new File([readFileSync(await makeVideo(name, recipe))], name);
  await expect(read(file)).rejects.toEqual(failure('unreadable-input', message));
});

it('names a file that is no video', async () => {
  await expect(read(new File(['some words'], 'a.mp4'))).rejects.toEqual(
    failure('unreadable-input', /a\.mp4: it is not/),
  );
});
