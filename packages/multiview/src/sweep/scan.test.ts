import { readoutFrom } from './scan.ts';

const fit = (x, y, error) => ({ camera: { scan: { x, y } }, scanUncertainty: { x: error, y: error } });

it('asks more evidence of an unusual direction than of the usual or the given one', () => {
  expect(readoutFrom(fit(0.26, 0, 0.09), undefined)).toBeUndefined();
  expect(readoutFrom(fit(0.26, 0, 0.02), undefined)).toMatchObject({ ratio: 0.26, direction: 'right' });
  expect(readoutFrom(fit(0.26, 0, 0.09), 'right')).toMatchObject({ ratio: 0.26, direction: 'right' });
  expect(readoutFrom(fit(0, 0.26, 0.09), undefined)).toMatchObject({ ratio: 0.26, direction: 'down' });
});
