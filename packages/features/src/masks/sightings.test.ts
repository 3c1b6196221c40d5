import { completed } from './sightings.ts';

/** A graphic on the pixels from `start` to `end`, with an edge at every fourth from `phase` on. */
function sighting(start, end, first, phase = 0) {
  const indices = Int32Array.from({ length: (end - start) / 4 }, (_, i) => start + phase + 4 * i);
  return { first, last: first + 30, runs: Int32Array.of(start, end), signature: { indices } };
}

const reachOf = (...sightings) => completed(sightings, 100).map(({ runs }) => Math.max(...runs));

test('part of a line covers the whole line, as it was seen soon before or after', () => {
  expect(reachOf(sighting(0, 40, 0), sighting(0, 100, 60), sighting(0, 40, 500))).toEqual([100, 100, 40]);
});

test('a short subtitle does not take on a long one in the same place', () => {
  expect(reachOf(sighting(20, 60, 0, 1), sighting(0, 100, 40))).toEqual([60, 100]);
});
