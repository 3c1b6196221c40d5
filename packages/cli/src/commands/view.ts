import { Option } from 'commander';
import type { CommandSpec } from '../command.ts';
import { motionOption, valueOption } from '../options.ts';
import { parseInteger } from '../values.ts';

/** The flags of `rollstitch view`. */
export interface ViewFlags {
  readonly motion?: string;
  readonly port?: number;
  readonly open: boolean;
}

/** `rollstitch view`. */
export const VIEW: CommandSpec = {
  name: 'view',
  summary: 'correct video, finish panoramas and compare in the browser',
  description:
    'Serves the viewer to this computer alone, until Ctrl-C. It starts on the video or photos given, ' +
    'or else on its drop zone. The work is done in the browser; the command decodes what that cannot.',
  inputs: 'optional',
  options: [
    motionOption(),
    valueOption('--port <number>', 'the port on 127.0.0.1 (default: any free one)', parseInteger(0, 65_535)),
    new Option('--no-open', 'only print the address'),
  ],
  examples: ['view', 'view walk.mp4 --motion walk.json', 'view photos/ --port 8080 --no-open'],
};
