import type { Reporting } from '@rollstitch/core';
import type { Option } from 'commander';
import type { Observable } from 'rxjs';

/** What a command is given while it runs. */
export interface Context {
  /** Aborts on Ctrl-C, SIGTERM and SIGHUP. */
  readonly signal: AbortSignal;
  /** Spread it into the options of every stage. */
  readonly reporting: Required<Reporting>;
  /** Runs a pipeline and gives its last value. If the signal aborts, it unsubscribes and rejects. */
  readonly complete: <T>(pipeline: Observable<T>) => Promise<T>;
  /** Prints an outcome now, for a command that goes on afterwards and then returns none. */
  readonly announce: (outcome: Outcome) => void;
}

/** What a command has to say when it is done. */
export interface Outcome {
  /** One line for standard error. */
  readonly summary?: string;
  /** Lines for standard output, where the result itself is text. `--json` replaces them. */
  readonly lines?: readonly string[];
  /** What `--json` prints, with the warnings added. */
  readonly report: object;
}

/** The work of a command. `flags` holds the parsed options under their camel-case names. */
export type Run<Flags> = (inputs: readonly string[], flags: Flags, context: Context) => Promise<Outcome | undefined>;

/** A command as `--help` and the parser know it. Its file imports nothing heavy. */
export interface CommandSpec {
  readonly name: string;
  /** One line in the list of commands. */
  readonly summary: string;
  /** The paragraph at the top of the command's own help. */
  readonly description: string;
  readonly inputs: 'required' | 'optional' | 'none';
  /** `--threads`, `--quiet` and `--json` are added to these. */
  readonly options: readonly Option[];
  /** Command lines, without the leading `rollstitch`. */
  readonly examples: readonly string[];
}

/** A command with its work, which is loaded only to be run. */
export interface RunnableCommand extends CommandSpec {
  readonly load: () => Promise<{ readonly run: Run<never> }>;
}
