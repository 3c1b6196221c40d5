import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { runCli } from './cli.ts';

/** Runs a command line in this process, and gives its exit status and what it printed. */
export function rollstitch(...args: (string | number)[]) {
  return rollstitchWith({}, ...args);
}

/** The same on a terminal, with a signal to stop it, or with a look at what it prints as it goes. */
export async function rollstitchWith(
  { isTTY = false, signal = new AbortController().signal, onPrint = (text: string): unknown => text },
  ...args: (string | number)[]
) {
  const printed = { stdout: '', stderr: '' };
  const stream = (name: keyof typeof printed) => ({
    isTTY,
    write: (text: string) => {
      printed[name] += text;
      onPrint(text);
    },
  });
  const status = await runCli(args.map(String), { stdout: stream('stdout'), stderr: stream('stderr') }, signal);
  return { status, ...printed };
}

/** A folder that is removed after the file's tests. Gives the path of a name in it. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'rollstitch-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return (...names: string[]) => join(folder, ...names);
}
