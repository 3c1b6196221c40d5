// The built `rollstitch` command, as a user would run it.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

const BIN = fileURLToPath(new URL('../../../dist/rollstitch.js', import.meta.url));
if (!existsSync(BIN)) throw new Error('The browser tests need the built command. Run "npm run bundle" first.');

/** Runs a line in a real shell that knows `rollstitch`. */
export async function runInShell(line: string, cwd: string): Promise<void> {
  const env = { ...process.env, NODE: process.execPath, BIN };
  await promisify(execFile)('sh', ['-c', `rollstitch() { "$NODE" "$BIN" "$@"; }\n${line}`], { cwd, env });
}

/** Runs a program on the workspace's packages. `cwd` must have a link to its `node_modules`. */
export async function runProgram(code: string, cwd: string): Promise<void> {
  const flags = ['--import=tsx', '--conditions=@rollstitch/source', '--input-type=module'];
  await promisify(execFile)(process.execPath, [...flags, '--eval', code], { cwd });
}

/** Starts `rollstitch view`. */
export async function startViewer(inputs: string[], cwd: string) {
  const server = spawn(process.execPath, [BIN, 'view', '--no-open', '--quiet', ...inputs], {
    cwd,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const exited = once(server, 'exit');
  const [line] = await Promise.race([once(server.stdout, 'data'), exited]);
  if (server.exitCode !== null) throw new Error(`rollstitch view ended with status ${server.exitCode}.`);
  return {
    url: String(line).trim(),
    stop: async () => {
      server.kill();
      await exited;
    },
  };
}
