import { createRandom } from './random.ts';
import fc from 'fast-check';
import { GridCut } from './grid-cut.ts';

const [COLUMNS, ROWS] = [6, 5];
const STEPS = [1, -1, COLUMNS, -COLUMNS];
const NODES = [7, 8, 9, 10, 13, 14, 15, 16, 19, 20, 21, 22];

test('the cut costs as little as the best of all labellings', () => {
  fc.assert(
    fc.property(fc.integer(), fc.integer({ min: 1, max: 30 }), (seed, strength) => {
      const random = createRandom(seed);
      const cut = new GridCut(COLUMNS, ROWS);
      const edges: number[][] = [];
      const biases = NODES.map((node, i) => {
        STEPS.forEach((step, direction) => {
          if (!NODES.includes(node + step)) return;
          cut.capacity[4 * node + direction] = strength * random();
          edges.push([i, NODES.indexOf(node + step), cut.capacity[4 * node + direction]]);
        });
        return (cut.bias[node] = random() < 0.3 ? 0 : Math.round(60 * random() - 30));
      });
      const costOf = (sinks: number) =>
        biases.reduce((sum, bias, i) => sum + ((sinks >> i) & 1) * bias, 0) +
        edges.reduce((sum, [from, to, capacity]) => sum + ((~sinks >> from) & (sinks >> to) & 1) * capacity, 0);
      cut.solve();
      const found = NODES.reduce((sinks, node, i) => sinks | (Number(cut.isWithSink(node)) << i), 0);
      expect(costOf(found)).toBe(Math.min(...Array.from({ length: 1 << NODES.length }, (_, sinks) => costOf(sinks))));
    }),
  );
});
