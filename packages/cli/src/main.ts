#!/usr/bin/env node
import { runCli } from './cli.ts';

/** How long the stages get to free what they hold after an interruption. */
const CLEAN_UP_MS = 3000;

const controller = new AbortController();

for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
  // Once only: a second Ctrl-C ends the process at once.
  process.once(signal, () => {
    // Dying of the signal, rather than with a status, is what stops a shell's loop over many clips.
    process.once('exit', () => process.kill(process.pid, signal));
    stop(signal);
  });
}
process.on('uncaughtException', (error: unknown) => stop(error instanceof Error ? error : new Error(String(error))));
// A reader that has seen enough, as `head` does, is no failure.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);

process.exitCode = await runCli(process.argv.slice(2), process, controller.signal);

function stop(reason: NodeJS.Signals | Error): void {
  controller.abort(reason);
  setTimeout(() => process.exit(), CLEAN_UP_MS).unref();
}
