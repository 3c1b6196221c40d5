// What the scripts in this folder share.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));

/** The built command, ready for its arguments. */
export const ROLLSTITCH = [process.execPath, join(ROOT, 'dist/rollstitch.js')];

/** Runs a program without a shell and gives its standard output. If it fails, shows what it printed and exits. */
export function run([program, ...args], options = {}) {
  const { status, error, stdout, stderr } = spawnSync(program, args, { encoding: 'utf8', ...options });
  if (status === 0) return stdout;
  console.error(`Failed: ${[program, ...args].join(' ')}\n${error?.message ?? ''}${stdout ?? ''}${stderr ?? ''}`);
  process.exit(1);
}

/** Whether a command line runs and succeeds. */
export function works([program, ...args]) {
  return spawnSync(program, args, { stdio: 'ignore' }).status === 0;
}

/** An empty folder outside the checkout, removed when the script ends. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'rollstitch-'));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** The path of a development tool that the workspace has installed. */
export function tool(name) {
  return join(ROOT, 'node_modules/.bin', name);
}
