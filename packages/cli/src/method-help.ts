import { Help, type Command } from 'commander';
import { METHOD_NAMES } from './options.ts';

/** If the arguments ask for a help that lists the methods, loads their names into it. No other help loads a stage. */
export async function listMethodsInHelp(args: readonly string[], program: Command): Promise<void> {
  if (!args.some((word) => ['help', '--help', '-h'].includes(word))) return;
  const command = program.commands.find((candidate) => args.includes(candidate.name()));
  if (!command?.options.some(({ description }) => description.includes(METHOD_NAMES))) return;
  const { METHODS } = await import('@rollstitch/pipeline');
  const names = METHODS.map(({ name }) => name).join(', ');
  command.configureHelp({
    optionDescription: (option) => new Help().optionDescription(option).replace(METHOD_NAMES, names),
  });
}
