import { Command } from 'commander';
import manifest from '../package.json' with { type: 'json' };
import type { RunnableCommand } from './command.ts';
import { COMMANDS } from './commands/index.ts';
import { valueOption } from './options.ts';
import type { Streams } from './printer.ts';
import { parseInteger } from './values.ts';

const INPUT_HELP = 'a video, a folder of images, image files, or a quoted pattern such as "photos/*.jpg"';
const FOOTER = `
Run "rollstitch COMMAND --help" for its options.
Exit status: 0 done, 1 the input cannot be processed, 2 wrong usage.`;

/** The parser of the whole command line. It prints help itself, throws on wrong usage, and calls `start` otherwise. */
export function createProgram(
  { stdout, stderr }: Streams,
  start: (spec: RunnableCommand, command: Command) => Promise<void>,
): Command {
  const program = new Command('rollstitch')
    .description('Removes rolling-shutter distortion and stitches panoramas, from the footage alone.')
    .version(manifest.version, '-V, --version', 'print the version')
    .helpOption('-h, --help', 'print this help')
    .helpCommand('help [command]', "print a command's help")
    .addHelpText('after', examplesHelp(COMMANDS.slice(0, 3).map(({ examples }) => examples[0])) + `\n${FOOTER}`)
    .configureHelp({ subcommandTerm: (command) => command.name() })
    .configureOutput({
      writeOut: (text) => stdout.write(text),
      writeErr: (text) => stderr.write(text),
      outputError: () => undefined,
    })
    .enablePositionalOptions()
    .exitOverride();

  for (const spec of COMMANDS) {
    const command = program.command(spec.name).summary(spec.summary).description(spec.description);
    if (spec.inputs !== 'none') command.argument(spec.inputs === 'required' ? '<input...>' : '[input...]', INPUT_HELP);
    for (const option of spec.options) command.addOption(option);
    command
      .addOption(valueOption('--threads <count>', 'the most cores to use (default: all)', parseInteger(1, 4096)))
      .option('-q, --quiet', 'print no progress, warning or summary')
      .option('--json', 'print the result as one JSON object')
      .addHelpText('after', examplesHelp(spec.examples))
      .action(() => start(spec, command));
  }
  return program;
}

function examplesHelp(examples: readonly string[]): string {
  return ['', 'Examples:', ...examples.map((example) => `  rollstitch ${example}`)].join('\n');
}
