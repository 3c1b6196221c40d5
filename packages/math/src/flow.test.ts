import { expect, test } from '@jest/globals';
import { flowAt, flowMatrix } from './flow.ts';
import { transform } from './matrix3.ts';

const h = [0.3, -0.2, 0.5, 0.1, 0.7, -0.4, 0.6, -0.9];
const [x, y] = [0.8, -0.35];

test('the flow is the rate at which the homography I + t·H moves a point', () => {
  const t = 1e-7;
  const [u, v, depth] = transform(
    [...h, 0].map((entry, i) => t * entry + Number(i % 4 === 0)),
    [x, y, 1],
  );
  expect(flowAt(h, x, y)).toEqual({
    x: expect.closeTo((u / depth - x) / t, 5),
    y: expect.closeTo((v / depth - y) / t, 5),
  });
});

test('the matrix gives the same flow, whatever its rows held', () => {
  const rows = [new Float64Array(8).fill(9), new Float64Array(8).fill(9)];
  flowMatrix(x, y, 2, rows[0], rows[1]);
  const [u, v] = rows.map((row) => row.reduce((sum, entry, i) => sum + entry * h[i], 0) / 2);
  expect(flowAt(h, x, y)).toEqual({ x: expect.closeTo(u, 12), y: expect.closeTo(v, 12) });
});
