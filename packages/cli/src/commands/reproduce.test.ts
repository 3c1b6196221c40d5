import { readdirSync } from 'node:fs';
import { rollstitch, scratchFolder } from '../cli.fixture.ts';

const at = scratchFolder();

test('prints a verdict on each claim, and writes the report', async () => {
  const { status, stdout } = await rollstitch('reproduce', '-o', at('paper'), '--configurations', 1);
  expect(status).toBe(0);
  expect(stdout.match(/^(yes|partly|no) /gm)).toHaveLength(9);
  expect(readdirSync(at('paper'))).toEqual(['plots', 'report.html', 'results.csv', 'results.json']);
});
