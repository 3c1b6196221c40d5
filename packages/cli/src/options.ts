import { findName, READOUT_DIRECTIONS, type ReadoutDirection } from '@rollstitch/core';
import { Option } from 'commander';
import { parseInteger, parsePath, parseReadout, parseTime, type Parser, type TypedReadout } from './values.ts';

/** In an option's description, this stands for the names of the pipeline's methods. Only its help loads them. */
export const METHOD_NAMES = '<methods>';

/** An option whose value goes through `parse`. */
export function valueOption<T>(flags: string, description: string, parse: Parser<T>): Option {
  const option = new Option(flags, description);
  return option.argParser((text) => parse(text, `--${option.name()}`));
}

/** An option that takes a list and may be repeated. */
export function listOption<T>(flags: string, description: string, parse: Parser<T[]>): Option {
  const option = new Option(flags, description);
  return option.argParser((text, earlier: T[] = []) => [...earlier, ...parse(text, `--${option.name()}`)]);
}

/** An option that takes one of `names`, in any letter case. Its help lists them, with the first as the default. */
export function choiceOption(flags: string, description: string, names: readonly string[]): Option {
  const listed = [`${names[0]} (default)`, ...names.slice(1)].join(', ');
  return valueOption(flags, `${description}: ${listed}`, (text, flag) => findName(flag, text, names));
}

/** The flags of {@link outputOptions}. */
export interface OutputFlags {
  readonly output: string;
  readonly force?: boolean;
}

/** `--output`, which is required, and `--force`. */
export function outputOptions(placeholder: string, description: string): Option[] {
  return [
    valueOption(`-o, --output <${placeholder}>`, description, parsePath).makeOptionMandatory(),
    new Option('-f, --force', 'replace an existing output'),
  ];
}

/** `--strip-metadata`. */
export function stripMetadataOption(): Option {
  return new Option('--strip-metadata', 'leave the place, the time and the device out of the output');
}

/** `--method`. */
export function methodOption(): Option {
  return new Option('-m, --method <name>', `one of ${METHOD_NAMES} (default: auto)`);
}

/** `--literal`. */
export function literalOption(): Option {
  const description =
    "run the paper's methods to the letter, on descriptor matches and without our refinements; --method, where there is one, defaults to rs-apap";
  return new Option('--literal', description).implies({ method: 'rs-apap' });
}

/** `--seed`. */
export function seedOption(): Option {
  return valueOption('--seed <number>', 'seeds the random sampling (default: 0)', parseInteger(0, 2 ** 32 - 1));
}

/** `--mask`. `openFootage` acts on it. */
export function maskOption(): Option {
  return valueOption('--mask <file>', 'an image that is black where the picture is not scenery', parsePath);
}

/** `--lens`. `openFootage` acts on it. */
export function lensOption(): Option {
  return valueOption(
    '--lens <file>',
    'a Gyroflow profile or an OpenCV calibration, instead of the estimate',
    parsePath,
  );
}

/** `--motion`. `openFootage` acts on it. */
export function motionOption(): Option {
  return valueOption('--motion <file>', 'the motion that analyze -o saved, of this clip at any size', parsePath);
}

/** The flags of {@link footageOptions}, and the others that `openFootage` reads. */
export interface FootageFlags {
  readonly readout?: TypedReadout;
  readonly readoutDirection?: ReadoutDirection | 'auto';
  readonly from?: number;
  readonly to?: number;
  readonly seed?: number;
  readonly mask?: string;
  readonly lens?: string;
  readonly motion?: string;
  readonly method?: string;
  readonly literal?: boolean;
}

/** The options of every command that estimates from footage. `openFootage` acts on them. */
export function footageOptions(): Option[] {
  return [
    valueOption(
      '--readout <value>',
      'how long the shutter takes to cross the picture: auto (default; other methods than auto take that as 1), ' +
        'a share of the frame period (0.8, 80%) or a time (16ms)',
      parseReadout,
    ),
    choiceOption('--readout-direction <way>', 'how it crosses the stored picture', ['auto', ...READOUT_DIRECTIONS]),
    valueOption('--from <time>', 'where to start: 12.5, 1:05; for images, a position from 0', parseTime),
    valueOption('--to <time>', 'where to stop', parseTime),
    seedOption(),
  ];
}
