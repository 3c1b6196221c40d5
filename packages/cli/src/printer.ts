import type { Progress } from '@rollstitch/core';
import type { Outcome } from './command.ts';
import { printable } from './messages.ts';
import { ProgressLine } from './progress.ts';

const CLEAR_LINE = '\r\u001b[K';

/** As much of a Node stream as the command needs. */
export interface Stream {
  readonly write: (text: string) => unknown;
  readonly isTTY?: boolean;
  readonly columns?: number;
}

/** Results go to `stdout`; progress and messages go to `stderr`. */
export interface Streams {
  readonly stdout: Stream;
  readonly stderr: Stream;
}

/** The flags that every command has. */
export interface PrintFlags {
  readonly quiet?: boolean;
  readonly json?: boolean;
}

/** Everything that a command prints passes through here, and so through {@link printable}. */
export class Printer {
  readonly #streams: Streams;
  readonly #flags: PrintFlags;
  readonly #progress = new ProgressLine();
  readonly #warnings = new Set<string>();
  #progressShows = false;

  constructor(streams: Streams, flags: PrintFlags) {
    this.#streams = streams;
    this.#flags = flags;
  }

  progress(progress: Progress): void {
    const { stderr } = this.#streams;
    if (!stderr.isTTY || this.#flags.quiet) return;
    const line = this.#progress.update(progress, performance.now());
    if (line === undefined) return;
    // A line that wraps could not be cleared.
    stderr.write(CLEAR_LINE + printable(line).slice(0, (stderr.columns || 80) - 1));
    this.#progressShows = true;
  }

  warning(message: string): void {
    if (this.#warnings.has(message)) return;
    this.#warnings.add(message);
    if (!this.#flags.quiet) this.#print('stderr', [`warning: ${message}`]);
  }

  outcome({ summary, lines = [], report }: Outcome): void {
    this.#print('stdout', this.#flags.json ? [this.#json(report)] : lines);
    if (summary !== undefined && !this.#flags.quiet) this.#print('stderr', [summary]);
  }

  /** `details` are further lines, for standard error alone. */
  failure(code: string, message: string, details: readonly string[] = []): void {
    this.#print('stderr', [`rollstitch: ${message}`, ...details]);
    if (this.#flags.json) this.#print('stdout', [this.#json({ error: { code, message } })]);
  }

  #json(report: object): string {
    return JSON.stringify({ ...report, warnings: [...this.#warnings] });
  }

  #print(stream: keyof Streams, lines: readonly string[]): void {
    if (this.#progressShows) this.#streams.stderr.write(CLEAR_LINE);
    this.#progressShows = false;
    for (const line of lines) this.#streams[stream].write(`${printable(line)}\n`);
  }
}
