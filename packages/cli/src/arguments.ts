import { existsSync } from 'node:fs';
import type { Command, Option } from 'commander';
import { isUnit } from './values.ts';

const BARE_NUMBER = /^[\d.,]+$/;
const OPTIONAL_VALUE = /^(-?[.,]?\d[\d.,]*\s*%?|lock)$/i;

/**
 * Rewrites a command line as people type it into one that commander reads as they meant it:
 * - commands and long flags may be in any letter case;
 * - a flag without a value may stand before the command;
 * - `--readout 16 ms` is one value;
 * - one flag is never the value of another, so `-o $UNSET --force` writes nothing called `--force`;
 * - a flag whose value is optional takes only a number or `lock`, so `--stabilize walk.mp4` leaves the input alone.
 *
 * A word that names an existing file is always an input.
 */
export function normaliseArguments(typed: readonly string[], program: Command): string[] {
  const position = typed.findIndex((word) => !word.startsWith('-'));
  const name = typed[position]?.toLowerCase();
  const command = program.commands.find((candidate) => candidate.name() === name);
  if (!command) return typed.map((word) => (name === 'help' || word.startsWith('--') ? word.toLowerCase() : word));

  const words = typed.toSpliced(position, 1);
  const result = [command.name()];
  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    if (word === '--') return [...result, word, ...words];
    const [, flag = word, attached] = /^(--[^=]+)(?:=(.*))?$/s.exec(word) ?? [];
    const option = findOption(command, flag);
    if (!option) {
      result.push(word.toLowerCase() === '--help' ? '--help' : word);
      continue;
    }
    const value = attached ?? takeValue(command, option, words);
    const hasUnit = BARE_NUMBER.test(value ?? '') && isUnit(words[0] ?? '') && !existsSync(words[0]);
    result.push(`--${option.name()}${value === undefined ? '' : `=${value}`}${hasUnit ? words.shift() : ''}`);
  }
  return result;
}

function findOption({ options }: Command, flag: string): Option | undefined {
  return options.find(({ long, short }) => long === flag.toLowerCase() || short === flag);
}

/** Removes the option's value from the front of `words`, if it has one there. Every parser refuses an empty one. */
function takeValue(command: Command, option: Option, words: string[]): string | undefined {
  const next = words[0] ?? '';
  if (option.required) return findOption(command, next.split('=')[0]) ? '' : words.shift();
  if (!option.optional) return undefined;
  return OPTIONAL_VALUE.test(next) && !existsSync(next) ? words.shift() : String(option.presetArg);
}
