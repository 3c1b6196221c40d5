// Makes the README's moving picture from the simulator's footage: a clip as taken and corrected, over a panorama.
// It uses the built libraries, so run `npm run build` first.
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { toRgba } from '@rollstitch/core';
import { makePanorama, rectifyClip } from '@rollstitch/pipeline';
import { simulateClip } from '@rollstitch/simulator';
import { from, lastValueFrom, toArray } from 'rxjs';
import sharp from 'sharp';
import { ROOT } from './shell.mjs';

const PICTURE = 'docs/images/before-after.webp';
const [FRAME, GAP] = [{ width: 448, height: 252 }, 4];
const WIDTH = 2 * FRAME.width + GAP;
const FILMED = { width: 896, height: 504, readoutRatio: 0.9 };

const shaky = simulateClip({ ...FILMED, motion: 'shake', shake: 3, frameCount: 38 }).frames;
const steady = await lastValueFrom(from(shaky).pipe(rectifyClip({ stabilize: 'lock' }), toArray()));
const sweep = simulateClip({ ...FILMED, motion: 'sweep', turnDegrees: 130, frameCount: 30 }).frames;
const { picture: panorama } = await lastValueFrom(from(sweep).pipe(makePanorama()));

const strip = { width: WIDTH, height: Math.round((WIDTH * panorama.height) / panorama.width) };
const size = { width: WIDTH, height: FRAME.height + GAP + strip.height };
const stitched = await labelled(panorama, strip, 'Stitched');
const pages = [];
for (const [i, frame] of shaky.entries()) {
  const layers = [
    { left: 0, top: 0, input: await labelled(await frame.load(), FRAME, 'As taken') },
    { left: FRAME.width + GAP, top: 0, input: await labelled(await steady[i].load(), FRAME, 'Corrected') },
    { left: 0, top: FRAME.height + GAP, input: stitched },
  ];
  const page = sharp({ create: { ...size, channels: 3, background: 'white' } });
  pages.push(await page.composite(layers).png({ compressionLevel: 0 }).toBuffer());
}
await sharp(pages, { join: { animated: true } })
  .webp({ quality: 60, effort: 5, loop: 0, delay: pages.map(() => 33) })
  .toFile(join(ROOT, PICTURE));
console.log(`Wrote ${PICTURE}: ${(statSync(join(ROOT, PICTURE)).size / 1e6).toFixed(2)} MB.`);

function labelled(picture, { width, height }, text) {
  const { data, ...shape } = toRgba(picture);
  const badge = `<svg width="92" height="26">
    <rect width="92" height="26" rx="6" fill="#222"/>
    <text x="46" y="18" text-anchor="middle" font-family="sans-serif" font-size="15" fill="white">${text}</text>
  </svg>`;
  return sharp(data, { raw: { width: shape.width, height: shape.height, channels: 4 } })
    .resize(width, height)
    .composite([{ left: 8, top: height - 34, input: Buffer.from(badge) }])
    .png({ compressionLevel: 0 })
    .toBuffer();
}
