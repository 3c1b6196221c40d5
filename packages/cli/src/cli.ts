import { limitThreads, RollstitchError } from '@rollstitch/core';
import { CommanderError, type Command } from 'commander';
import { normaliseArguments } from './arguments.ts';
import type { Context } from './command.ts';
import { nameFlags } from './messages.ts';
import { listMethodsInHelp } from './method-help.ts';
import { Printer, type Streams } from './printer.ts';
import { createProgram } from './program.ts';

const DONE = 0;
const FAILED = 1;
const WRONG_USAGE = 2;

/** Runs one command line and gives its exit status. It never throws. The only global state that it sets is the limit on threads, and V8's tuning. */
export async function runCli(words: readonly string[], streams: Streams, signal: AbortSignal): Promise<number> {
  const program = createProgram(streams, async (spec, command) => {
    printer = new Printer(streams, command.opts());
    limitThreads(command.opts<{ threads?: number }>().threads ?? Infinity);
    const { run } = await spec.load();
    const outcome = await run(command.args, command.opts<never>(), createContext(command, printer, signal));
    if (outcome) printer.outcome(outcome);
  });
  const args = normaliseArguments(words, program);
  const command = program.commands.find((candidate) => candidate.name() === args[0]) ?? program;
  // Until the flags are parsed, this one prints the parser's own errors.
  let printer = new Printer(streams, { json: args.includes('--json') });

  try {
    await listMethodsInHelp(args, program);
    await program.parseAsync(args, { from: 'user' });
    return DONE;
  } catch (error) {
    if (!signal.aborted) return reportFailure(error, command, printer);
    if (signal.reason instanceof Error) return reportFailure(signal.reason, command, printer);
    printer.failure('interrupted', 'Interrupted.');
    return FAILED;
  }
}

function createContext(command: Command, printer: Printer, signal: AbortSignal): Context {
  return {
    signal,
    reporting: {
      onProgress: (progress) => signal.aborted || printer.progress(progress),
      onWarning: (message) => printer.warning(nameFlags(message, command.options)),
    },
    complete: async (pipeline) => (await import('./last-value.ts')).lastValue(pipeline, signal),
    announce: (outcome) => printer.outcome(outcome),
  };
}

function reportFailure(error: unknown, command: Command, printer: Printer): number {
  if (error instanceof RollstitchError) {
    printer.failure(error.code, nameFlags(error.message, command.options));
    return error.code === 'invalid-option' ? WRONG_USAGE : FAILED;
  }
  if (error instanceof CommanderError) {
    if (error.exitCode === 0) return DONE;
    // With no command at all, commander has already printed the help.
    if (error.code === 'commander.help') return WRONG_USAGE;
    printer.failure('invalid-option', `${usageSentence(error)} ${nextStep(command)}`);
    return WRONG_USAGE;
  }
  const { message, stack = '' } = error instanceof Error ? error : new Error(String(error));
  printer.failure(
    'internal',
    `Unexpected failure: ${message}`,
    process.env.ROLLSTITCH_DEBUG
      ? stack.split('\n')
      : ['This is a bug. Please report it with the trace that ROLLSTITCH_DEBUG=1 prints.'],
  );
  return FAILED;
}

/** Commander's "error: unknown option '--x'\n(Did you mean --y?)" in the form of our other messages. */
function usageSentence({ message }: CommanderError): string {
  const [, fault = message, suggestion] = /^error: (.*?)\.?(?:\n\((Did you mean .*)\))?$/s.exec(message) ?? [];
  return `${fault[0].toUpperCase()}${fault.slice(1)}.${suggestion ? ` ${suggestion}` : ''}`;
}

function nextStep(command: Command): string {
  if (command.parent) return `See "rollstitch ${command.name()} --help".`;
  return `The commands are ${command.commands.map((each) => each.name()).join(', ')}.`;
}
