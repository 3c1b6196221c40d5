import { distance, median, type Frame, type Layout } from '@rollstitch/core';
import { contains } from '@rollstitch/core/internal';
import { simulateClip } from '@rollstitch/simulator';
import { from, lastValueFrom } from 'rxjs';
import { autoArrange } from './auto-arrange.ts';
import { matchFrames } from './match-frames.ts';

const SIZE = { width: 480, height: 270 };

function asImages(frames: readonly Frame[]): Frame[] {
  const footage = { ...frames[0].footage, kind: 'images', frameCount: frames.length } as const;
  return frames.map((frame, index) => ({ ...frame, footage, index, name: `${index}.png` }));
}

function arrange(frames: Frame[], warnings: string[] = []): Promise<Layout> {
  return lastValueFrom(
    from(frames).pipe(matchFrames(), autoArrange({ onWarning: (warning) => warnings.push(warning) })),
  );
}

it('takes images that follow each other for frames, and finds their readout', async () => {
  const clip = simulateClip({ ...SIZE, motion: 'sweep', frameCount: 10, turnDegrees: 35, readoutRatio: 0.8, shake: 2 });
  const layout = await arrange(asImages(clip.frames));
  expect(layout.readout).toMatchObject({ source: 'estimated', direction: 'down' });
  expect(Math.abs(layout.readout!.ratio - 0.8)).toBeLessThan(0.1);
  expect(layout.placements.length).toBeLessThan(6);
});

it('takes images far apart for photos, in any order, and names the one that matches nothing', async () => {
  const clip = simulateClip({ ...SIZE, motion: 'sweep', frameCount: 9, turnDegrees: 200, readoutRatio: 0 });
  const order = [1, 8, 2, 0];
  const warnings: string[] = [];
  const { placements, readout } = await arrange(asImages(order.map((i) => clip.frames[i])), warnings);
  expect(readout).toBeUndefined();
  expect(placements.map(({ frame }) => frame.index)).toEqual([0, 2, 3]);
  expect(warnings).toEqual([expect.stringContaining('1.png')]);

  const pixels = Array.from({ length: 100 }, (_, i) => ({ x: 48 * (i % 10), y: 27 * Math.floor(i / 10) }));
  const errors = pixels.flatMap((pixel) => {
    const truth = clip.transfer(1, 2, pixel);
    return contains(SIZE, truth) ? distance(placements[1].warp.inverse(placements[0].warp.forward(pixel)), truth) : [];
  });
  expect(median(errors)).toBeLessThan(0.5);
});
