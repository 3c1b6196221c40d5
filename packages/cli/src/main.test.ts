import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync, symlinkSync, watch, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { scratchFolder } from './cli.fixture.ts';
import { writeClip } from './footage.fixture.ts';

const root = fileURLToPath(new URL('../../..', import.meta.url));
const path = scratchFolder();
const program = path('dist', 'rollstitch.js');

beforeAll(async () => {
  writeFileSync(path('package.json'), '{ "type": "module" }');
  symlinkSync(`${root}/node_modules`, path('node_modules'), 'junction');
  execFileSync(process.execPath, ['tools/bundle.mjs', path('dist')], { cwd: root });
  await writeClip(path('clip.mp4'));
});

test('help loads no library from outside the bundle', () => {
  const env = { ...process.env, NODE_DEBUG: 'esm' };
  const { status, stderr } = spawnSync(process.execPath, [program, '--help'], { env, encoding: 'utf8' });
  expect(status).toBe(0);
  expect(stderr).toContain('rollstitch.js');
  expect(stderr).not.toContain('node_modules');
});

test('the bytes of a video do not depend on what was left in memory', () => {
  const [first, second] = ['85', '170'].map((filler) => {
    // glibc fills new memory with this byte.
    const env = { ...process.env, MALLOC_PERTURB_: filler };
    execFileSync(process.execPath, [program, 'rectify', path('clip.mp4'), '-o', path(`${filler}.mp4`), '--quiet'], {
      env,
    });
    return readFileSync(path(`${filler}.mp4`));
  });
  expect(first.equals(second)).toBe(true);
});

test.each(['SIGINT', 'SIGTERM'])('%s removes the unfinished output and spares the earlier one', async (signal) => {
  const output = path(signal, 'out.mp4');
  mkdirSync(path(signal));
  writeFileSync(output, 'earlier');
  const watcher = watch(path(signal));
  const child = spawn(process.execPath, [program, 'rectify', path('clip.mp4'), '-o', output, '--force']);
  await once(watcher, 'change');
  watcher.close();
  child.kill(signal);

  expect(await once(child, 'exit')).toEqual([null, signal]);
  expect(readdirSync(path(signal))).toEqual(['out.mp4']);
  expect(readFileSync(output, 'utf8')).toBe('earlier');
});

test('the exit status reaches the shell, with no stack trace', () => {
  const result = spawnSync(process.execPath, [program, 'analyze', path('missing.mp4')], { encoding: 'utf8' });
  expect(result).toMatchObject({ status: 1, stdout: '', stderr: expect.stringMatching(/^rollstitch: .*missing.*\n$/) });
});
