import { writeFileSync } from 'node:fs';
import { normaliseArguments } from './arguments.ts';
import { scratchFolder } from './cli.fixture.ts';
import { createProgram } from './program.ts';

const path = scratchFolder();

async function parse(line) {
  let parsed;
  const silent = { write: () => undefined };
  const program = createProgram({ stdout: silent, stderr: silent }, async (_, command) => {
    parsed = { inputs: command.args, ...command.opts() };
  });
  await program.parseAsync(normaliseArguments(line.split(' '), program), { from: 'user' });
  return parsed;
}

test.each([
  ['rectify a.mp4 -o b.mp4 --readout 16 ms', { readout: { milliseconds: 16 } }],
  ['rectify --readout=16,5 MS a.mp4 -o b.mp4', { readout: { milliseconds: 16.5 } }],
  ['rectify --readout 80 % a.mp4 -o b.mp4 --from 2 s --to 1:05', { readout: { ratio: 0.8 }, from: 2, to: 65 }],
  ['RECTIFY a.mp4 --Output B.MP4 --BORDER Crop', { output: 'B.MP4', border: 'crop' }],
  ['--json -q analyze a.mp4', { json: true, quiet: true }],
  ['rectify --stabilize a.mp4 -o b.mp4', { stabilize: 0.5 }],
  ['rectify a.mp4 -o b.mp4 --stabilize', { stabilize: 0.5 }],
  ['rectify --stabilize 0,8 a.mp4 -o b.mp4', { stabilize: 0.8 }],
  ['rectify --stabilize 30 % --max-zoom 10% a.mp4 -o b.mp4', { stabilize: 0.3, maxZoom: 1.1 }],
  ['rectify --stabilize=0 a.mp4 -fo b.mp4', { stabilize: 0, force: true, output: 'b.mp4' }],
  ['rectify --stabilize 2024.mp4 -o b.mp4', { inputs: ['2024.mp4'] }],
  ['rectify -o --Odd.mp4 -- --Force', { inputs: ['--Force'], output: '--Odd.mp4' }],
  ['stitch a.mp4 -o b.jpg --no-crop --No-Rectify', { crop: false, rectify: false }],
  ['stitch a.mp4 -o b.jpg --pin 1 --pin 4-5', { pin: [{ first: 1 }, { first: 4, last: 5 }] }],
])('%s', async (line, expected) => {
  expect(await parse(line)).toMatchObject({ inputs: ['a.mp4'], ...expected });
});

test('an input that looks like a strength or a unit stays an input', async () => {
  for (const name of ['2024', 'ms']) writeFileSync(path(name), '');
  const before = process.cwd();
  process.chdir(path());
  try {
    expect(await parse('rectify --stabilize 2024 --readout 1 ms -o b.mp4')).toMatchObject({
      inputs: ['2024', 'ms'],
      stabilize: 0.5,
      readout: { ratio: 1 },
    });
  } finally {
    process.chdir(before);
  }
});
