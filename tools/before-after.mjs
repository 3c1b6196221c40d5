// Makes the README's picture from the results of `npm run demo`: the most distorted frame, and the panorama.
// It uses the built libraries, so run `npm run build` first.
import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { encodeImage, readFrames } from '@rollstitch/io';
import { elementAt, firstValueFrom } from 'rxjs';
import sharp from 'sharp';
import { ROLLSTITCH, ROOT, run } from './shell.mjs';

const PICTURE = 'docs/images/before-after.jpg';
const [HEIGHT, FRAME_WIDTH, PANORAMA_WIDTH, GAP] = [288, 512, 1280, 8];

process.chdir(ROOT);
const { frames } = JSON.parse(run([...ROLLSTITCH, 'analyze', 'demo/shaky/clip.mp4', '--json']));
const worst = frames.reduce((a, b) => (b.distortionPx > a.distortionPx ? b : a));

const layers = [
  ...(await row(0, 'Before', 'demo/shaky/clip.mp4', 'demo/sweep/uncorrected.jpg')),
  ...(await row(HEIGHT + GAP, 'After', 'demo/shaky/rectified.mp4', 'demo/sweep/panorama.jpg')),
];
const size = { width: FRAME_WIDTH + GAP + PANORAMA_WIDTH, height: 2 * HEIGHT + GAP };
mkdirSync(dirname(PICTURE), { recursive: true });
await sharp({ create: { ...size, channels: 3, background: 'white' } })
  .composite(layers)
  .jpeg({ quality: 85, mozjpeg: true })
  .toFile(PICTURE);
console.log(`Wrote ${PICTURE}.`);

async function row(top, label, video, panorama) {
  const frame = await firstValueFrom(readFrames(video).pipe(elementAt(worst.index)));
  const fit = (input, width) => sharp(input).resize(width, HEIGHT).png().toBuffer();
  return [
    { top, left: 0, input: await fit(await encodeImage(await frame.load(), 'png'), FRAME_WIDTH) },
    { top, left: FRAME_WIDTH + GAP, input: await fit(panorama, PANORAMA_WIDTH) },
    { top: top + HEIGHT - 52, left: 12, input: badge(label) },
  ];
}

function badge(text) {
  return Buffer.from(`<svg width="116" height="40">
    <rect width="116" height="40" rx="8" fill-opacity="0.75"/>
    <text x="58" y="29" text-anchor="middle" font-family="sans-serif" font-size="25" fill="white">${text}</text>
  </svg>`);
}
