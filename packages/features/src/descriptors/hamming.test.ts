import { createRandom } from '@rollstitch/math';
import fc from 'fast-check';
import { matchDescriptors } from './hamming.ts';

const bitCount = (word) => (word >>> 0).toString(2).replaceAll('0', '').length;
const hamming = (a, b) => a.reduce((sum, word, k) => sum + bitCount(word ^ b[k]), 0);

function plainMatches(from, to, ratio) {
  const table = from.map((a) => to.map((b) => hamming(a, b)));
  const nearest = (distances) => distances.indexOf(Math.min(...distances));
  return table.flatMap((row, i) => {
    const j = nearest(row);
    const second = Math.min(...row.filter((_, k) => k !== j));
    return row[j] < ratio * second && nearest(table.map((other) => other[j])) === i ? [[i, j]] : [];
  });
}

test('equals a plain search with the ratio and mutual tests', () => {
  const count = fc.integer({ min: 0, max: 23 });
  fc.assert(
    fc.property(count, count, fc.constantFrom(8, 16), fc.nat(), (fromCount, toCount, words, seed) => {
      const random = createRandom(seed);
      const word = () => Math.floor(random() * 2 ** 32);
      const originals = Array.from({ length: 12 }, () => Array.from({ length: words }, word));
      const copy = () => originals[Math.floor(random() * 12)].map((bits) => bits ^ (word() & word() & word() & word()));
      const [from, to] = [fromCount, toCount].map((length) => Array.from({ length }, copy));
      const pack = (rows) => ({ bits: Uint32Array.from(rows.flat()), words });
      expect(matchDescriptors(pack(from), pack(to), 0.8)).toEqual(plainMatches(from, to, 0.8));
    }),
    { numRuns: 40 },
  );
});
