import fc from 'fast-check';
import { rotationMatrix } from './matrix3.ts';
import { quaternionOf } from './quaternion.ts';

test('a turn by θ about n is (cos θ/2, n sin θ/2), also past half a turn', () => {
  const part = fc.integer({ min: -350, max: 350 }).map((value) => value / 100 + 0.001);
  fc.assert(
    fc.property(fc.tuple(part, part, part), (vector) => {
      const angle = Math.hypot(...vector);
      const expected = [Math.cos(angle / 2), ...vector.map((value) => (value / angle) * Math.sin(angle / 2))];
      expect(quaternionOf(rotationMatrix(vector), expected)).toEqual(expected.map((value) => expect.closeTo(value, 9)));
    }),
  );
});
