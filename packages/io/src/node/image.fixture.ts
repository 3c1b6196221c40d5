import { createRgba, type Frame, type RgbaPicture } from '@rollstitch/core';
import { readFileSync, writeFileSync } from 'node:fs';
import sharp, { type Sharp } from 'sharp';
import { newPath } from './folder.fixture.ts';
import { makeVideo } from './video.fixture.ts';

/** With B-frames on, x265 leaves a lone frame's decoding time undefined. */
const STILL = { 'x265-params': 'crf=0:bframes=0:log-level=none' };

/** The colours of the test card's quarters, in reading order. */
export const QUARTERS = [
  [200, 60, 50],
  [60, 170, 80],
  [70, 90, 190],
  [220, 220, 220],
];

/** An opaque picture with a colour in each quarter. */
export function card(width = 64, height = 48): RgbaPicture {
  const picture = createRgba({ width, height });
  for (let i = 0; i < width * height; i++) {
    picture.data.set([...QUARTERS[Number(i % width >= width / 2) + 2 * Number(i >= (width * height) / 2)], 255], 4 * i);
  }
  return picture;
}

/** The test card, ready to be saved. */
export const cardImage = ({ data, width, height } = card()): Sharp =>
  sharp(data, { raw: { width, height, channels: 4 } }).removeAlpha();

/** Saves an image into a new folder. */
export async function save(name: string, image: Sharp): Promise<string> {
  const path = newPath(name);
  writeFileSync(path, await image.toBuffer());
  return path;
}

/** The largest difference between the middles of a picture's quarters and some colours. */
export function quarterError({ data, width, height }: RgbaPicture, colours = QUARTERS): number {
  const middle = (i: number) => 4 * ((((1 + (i & 2)) * height) >> 2) * width + (((1 + 2 * (i & 1)) * width) >> 2));
  return Math.max(...colours.flatMap((colour, i) => colour.map((value, c) => Math.abs(data[middle(i) + c] - value))));
}

/** Loads an image's frame. */
export const pixelsOf = (frame: Frame) => frame.load() as Promise<RgbaPicture>;

/**
 * A 64×48 HEIC laid out as an iPhone's portrait is: stored on its side, with a rotation property, EXIF and a profile.
 * Its left half is grey and its right half has the Display P3 values (200, 100, 50). An image that is not the primary
 * one, and is not turned, comes first.
 * @param isBare Whether it has a colour box in place of the profile, and no orientation in its EXIF.
 */
export async function makeHeic(isBare = false): Promise<string> {
  const draw = "geq=lum='if(lt(X,W/2),126,123)':cb='if(lt(X,W/2),128,91)':cr='if(lt(X,W/2),128,175)'";
  const recipe = {
    codec: 'libx265',
    size: '64x48',
    frameCount: 1,
    draw,
    options: STILL,
    settings: { colorSpace: 6 },
  };
  const video = readFileSync(await makeVideo('a.mp4', recipe));
  const boxOf = (type: string) =>
    video.subarray(video.indexOf(type) - 4).subarray(0, video.readUInt32BE(video.indexOf(type) - 4));
  const tagged = await cardImage()
    .withMetadata({ orientation: isBare ? 1 : 6, icc: 'p3' })
    .jpeg()
    .toBuffer();
  const { exif, icc } = await sharp(tagged).metadata();
  const items = [boxOf('mdat').subarray(8), Buffer.concat([u32(6), exif!])];
  const colours = isBare ? box('colr', 'nclx', u16(12, 13, 6), '\0') : box('colr', 'prof', icc!);
  const head = (start: number) =>
    Buffer.concat([
      box('ftyp', 'heic', u32(0), 'mif1heic'),
      box(
        'meta',
        u32(0),
        box('hdlr', u32(0, 0), 'pict', u32(0, 0, 0), '\0'),
        box('pitm', u32(0), u16(3)),
        box(
          'iinf',
          u32(0),
          u16(3),
          ...['hvc1', 'Exif', 'hvc1'].map((type, i) => box('infe', u32(2 << 24), u16(i + 1, 0), type, '\0')),
        ),
        box('iref', u32(0), box('cdsc', u16(2, 1, 3))),
        box(
          'iprp',
          box('ipco', boxOf('hvcC'), box('ispe', u32(0, 64, 48)), colours, box('irot', '\x03')),
          box('ipma', u32(0, 2), u16(1), Buffer.of(2, 0x81, 2), u16(3), Buffer.of(4, 0x81, 2, 3, 0x84)),
        ),
        box(
          'iloc',
          u32(0),
          u16(0x4400, 3),
          ...[0, 1, 0].flatMap((item, i) => [
            u16(i + 1, 0, 1),
            u32(start + item * items[0].length, items[item].length),
          ]),
        ),
      ),
    ]);
  const path = newPath('IMG_0001.HEIC');
  writeFileSync(path, Buffer.concat([head(head(0).length + 8), box('mdat', ...items)]));
  return path;
}

const u16 = (...values: number[]) => Buffer.from(Uint16Array.from(values).buffer).swap16();
const u32 = (...values: number[]) => Buffer.from(Uint32Array.from(values).buffer).swap32();

function box(type: string, ...parts: (string | Uint8Array)[]): Buffer {
  const content = Buffer.concat([type, ...parts].map((part) => Buffer.from(part)));
  return Buffer.concat([u32(content.length + 4), content]);
}
