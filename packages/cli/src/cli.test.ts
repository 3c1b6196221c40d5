import { METHODS } from '@rollstitch/pipeline';
import { rollstitch, rollstitchWith, scratchFolder } from './cli.fixture.ts';
import { COMMANDS } from './commands/index.ts';
import { normaliseArguments } from './arguments.ts';
import { createProgram } from './program.ts';

const path = scratchFolder();

describe('help', () => {
  test('lists every command on standard output', async () => {
    const { status, stdout, stderr } = await rollstitch('--help');
    expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
    for (const { name } of COMMANDS) expect(stdout).toMatch(new RegExp(`^  ${name} `, 'm'));
  });

  test.each(['stitch --help', 'help STITCH', '--HELP stitch'])('is that of one command for %s', async (line) => {
    expect((await rollstitch(...line.split(' '))).stdout).toMatch(/^Usage: rollstitch stitch /);
  });

  test('is wrong usage when it stands in for a missing command', async () => {
    expect(await rollstitch()).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining('Usage:') });
  });

  test.each(['stitch --help', 'rectify -h', 'help compare'])("names the pipeline's methods for %s", async (line) => {
    const { stdout } = await rollstitch(...line.split(' '));
    expect(stdout.replace(/\s+/g, ' ')).toContain(METHODS.map(({ name }) => name).join(', '));
  });

  test.each(COMMANDS.flatMap(({ examples }) => examples))('gives an example that parses: %s', async (example) => {
    const silent = { write: () => undefined };
    const started = [];
    const program = createProgram({ stdout: silent, stderr: silent }, async ({ name }) => void started.push(name));
    await program.parseAsync(normaliseArguments(example.split(' '), program), { from: 'user' });
    expect(started).toEqual([example.split(' ')[0]]);
  });
});

test.each([
  ['stich a.mp4', "Unknown command 'stich'. Did you mean stitch?"],
  ['a.mp4 -o b.jpg', "Unknown command 'a.mp4'. The commands are stitch, rectify, analyze"],
  ['rectify a.mp4 --output=', 'Expected a path for --output'],
  ['rectify a.mp4 -o --force', 'Expected a path for --output'],
  ['rectify a.mp4 -o --readout=1', 'Expected a path for --output'],
  ['stitch a.mp4 -o b.jpg --method -f', 'for --method, but got ""'],
  ['compare a.mp4 -o b --truth=', 'Expected a path for --truth'],
  ['rectify a.mp4 -o b.mp4 --stabilise', 'Did you mean --stabilize? See "rollstitch rectify --help".'],
  ['stitch a.mp4', "Required option '-o, --output <path>'"],
  ['stitch -o b.jpg', "Missing required argument 'input'"],
  ['stitch a.mp4 -o b.jpg --readout', "Option '--readout <value>' argument missing"],
  ['stitch a.mp4 -o b.jpg --readout fast', 'for --readout, but got "fast"'],
  ['stitch a.mp4 -o b.jpg --method rsapap', 'for --method, but got "rsapap". Did you mean rs-apap?'],
  ['stitch a.mp4 -o b.jpg --projection cylinder', 'Did you mean cylindrical?'],
  ['rectify a.mp4 -o b.mp4 --stabilize 5', 'for --stabilize, but got "5"'],
  ['rectify a.mp4 -o b.mp4 --max-zoom 1.1', '--max-zoom limits --stabilize or --border crop'],
  ['analyze a.mp4 --from 1:05 --to 5', 'Expected more than 65 for --to, but got 5.'],
])('wrong usage gets one line and status 2: %s', async (line, message) => {
  const { status, stdout, stderr } = await rollstitch(...line.split(' '));
  expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
  expect(stderr).toMatch(/^rollstitch: .*\n$/);
  expect(stderr).toContain(message);
});

test.each([
  [['analyze', 'missing.mp4'], 1, 'unreadable-input'],
  [['analyze', 'missing.mp4', '--seed', 'x'], 2, 'invalid-option'],
  [['analyze', 'missing.mp4', '--unknown'], 2, 'invalid-option'],
])('--json gives one object on failure too: %j', async (args, expected, code) => {
  const { status, stdout, stderr } = await rollstitch(...args, '--json', '--quiet');
  const { error, warnings } = JSON.parse(stdout);
  expect({ status, code: error.code, warnings }).toEqual({ status: expected, code, warnings: [] });
  expect(stderr).toBe(`rollstitch: ${error.message}\n`);
});

test.each([
  ['a file name', ['analyze', path('a\u001b[2J\u009b\nb.mp4'), '--json']],
  ['an unknown flag', ['analyze', 'a.mp4', '--\u001b[2J\u009b\n']],
  ['an unknown command', ['\u001b[2J\u009b\n']],
])('control characters in %s are escaped', async (_, args) => {
  const { stdout, stderr } = await rollstitch(...args);
  expect(stderr).toContain('\\u001b[2J\\u009b\\u000a');
  expect(stderr.trimEnd() + stdout.trimEnd()).not.toMatch(/\p{Cc}/u);
});

test('an unexpected failure is called a bug, and shows its trace only on request', async () => {
  const crash = () => rollstitchWith({ signal: AbortSignal.abort(new TypeError('boom')) }, 'analyze', 'a.mp4');
  const { status, stderr } = await crash();
  expect(status).toBe(1);
  expect(stderr).toMatch(/^rollstitch: Unexpected failure: boom\nThis is a bug\..*\n$/);

  process.env.ROLLSTITCH_DEBUG = '1';
  expect((await crash()).stderr).toMatch(/^ +at .*:\d+/m);
  delete process.env.ROLLSTITCH_DEBUG;
});
