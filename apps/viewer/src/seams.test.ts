import { frameAt, partPath, seamPath, seamsOf } from './seams.ts';

const mapOf = (...rows: string[]) => ({
  width: rows[0].length,
  height: rows.length,
  indices: Int32Array.from(rows.join(''), (cell) => (cell === '.' ? -1 : Number(cell))),
});

test('frames meet along a border, but not at a corner or across a gap', () => {
  const map = mapOf('7722.4', '7722.4', '7722.4', '7722.4', '7722.4', '7722.4', '9.22.4');
  expect(seamsOf(map)).toEqual([{ from: 2, to: 7 }]);
});

test('draws borders and parts on the edges of cells', () => {
  const map = mapOf('12.', '112');
  expect(seamPath(map)).toBe('M1 0v1M1 1h1M2 1v1');
  expect(partPath(map, 1)).toBe('M0 0H1v1H0zM0 1H2v1H0z');
  const points = [0.5, 0.9, 1.1, -0.1].map((x) => frameAt(map, { x, y: 0.2 }));
  expect(points).toEqual([2, undefined, undefined, undefined]);
});
