import { createFrames } from '@rollstitch/core';
import { pairWithTruth } from './truth.ts';

const video = (frameCount, width = 4) => createFrames({ name: 'v.mp4', width, height: 2, frameCount }, () => undefined);
const images = (...names) =>
  video(names.length).map((frame, i) => ({ ...frame, name: names[i], footage: { ...frame.footage, kind: 'images' } }));
const indicesOf = (frames, truth) => [...pairWithTruth(frames, truth)].map((pair) => pair.map(({ index }) => index));

test('images go by name, so that a truth may cover only some', () => {
  expect(indicesOf(images('rs/000.jpg', 'rs/001.jpg'), images('truth\\001.png'))).toEqual([[1, 0]]);
});

test('other frames go by their position in the whole clip', () => {
  expect(indicesOf(video(9).slice(5, 6), video(9))).toEqual([[5, 5]]);
  expect(indicesOf(images('rs_1.png', 'rs_2.png').slice(1), images('gs_1.png', 'gs_2.png'))).toEqual([[1, 1]]);
});

test('a truth that is short or of another size is refused, but a turned one is not', () => {
  expect(() => pairWithTruth(video(3), video(2))).toThrow('nothing for v.mp4, frame 2');
  expect(() => pairWithTruth(video(1), video(1, 6))).toThrow('6×2');
  expect(indicesOf(video(1), [{ ...video(1)[0], width: 2, height: 4, orientation: 6 }])).toEqual([[0, 0]]);
});
