import { invalidOption, READOUT_DIRECTIONS, type Size } from '@rollstitch/core';
import type { SimulateClipOptions } from '@rollstitch/simulator';
import { Option } from 'commander';
import type { CommandSpec } from '../command.ts';
import { choiceOption, outputOptions, seedOption, valueOption, type OutputFlags } from '../options.ts';
import { parseInteger, parseReadout, parseShare, type Parser, type TypedReadout } from '../values.ts';

type Unrenamed =
  | 'motion'
  | 'readoutDirection'
  | 'reference'
  | 'shake'
  | 'barrel'
  | 'fisheye'
  | 'zoom'
  | 'noise'
  | 'movingObject'
  | 'exposureDrift'
  | 'timeJitter'
  | 'seed';

/** The flags of `rollstitch simulate`. */
export interface SimulateFlags extends OutputFlags, Pick<SimulateClipOptions, Unrenamed> {
  readonly size?: Size;
  readonly frames?: number;
  readonly readout?: TypedReadout;
  readonly turn?: number;
  readonly fov?: number;
  readonly images?: boolean;
}

const [MIN_SIDE, MAX_SIDE] = [16, 8192];

const parseSize: Parser<Size> = (text, flag) => {
  const [width, height] = (/^\s*(\d+)\s*[x×*]\s*(\d+)\s*$/i.exec(text) ?? []).slice(1).map(Number);
  if ([width, height].every((side) => side >= MIN_SIDE && side <= MAX_SIDE)) return { width, height };
  throw invalidOption(flag, `a width and a height from ${MIN_SIDE} to ${MAX_SIDE}, such as 1280x720`, text);
};

function parseNumber(least: number, most: number): Parser<number> {
  return (text, flag) => {
    const value = Number(text.trim().replace(',', '.').replace(/°$/, '') || NaN);
    if (value >= least && value <= most) return value;
    throw invalidOption(flag, `a number from ${least} to ${most}`, text);
  };
}

/** `rollstitch simulate`. */
export const SIMULATE: CommandSpec = {
  name: 'simulate',
  summary: 'render a rolling-shutter clip with its truth',
  description:
    'Films a town square with a simulated hand-held camera at 30 frames a second. Writes clip.mp4, ' +
    'truth.mp4 as a global shutter would have taken it, and truth.json with the readout and the lens.',
  inputs: 'none',
  options: [
    ...outputOptions('folder', 'where to write the files'),
    choiceOption('--motion <kind>', 'how the camera moves', ['shake', 'walk', 'sweep', 'circle', 'travel']),
    valueOption('--size <WxH>', 'in pixels (default: 640x360)', parseSize),
    valueOption('--frames <count>', 'how many (default: 60, or 120 for a circle)', parseInteger(1, 100_000)),
    valueOption('--readout <value>', 'a share of the frame period or a time; 0 for none (default: 0.8)', parseReadout),
    choiceOption('--readout-direction <way>', 'how the shutter crosses the picture', READOUT_DIRECTIONS),
    choiceOption('--reference <scanline>', 'whose moment the truth shows', ['middle', 'first']),
    valueOption('--shake <strength>', '0 is a tripod, 3 is running (default: 1)', parseNumber(0, 10)),
    valueOption('--turn <degrees>', 'over the whole clip (default: sweep 120, circle 390)', parseNumber(-36000, 36000)),
    valueOption('--fov <degrees>', 'the horizontal field of view (default: 65)', parseNumber(10, 180)),
    valueOption('--barrel <strength>', 'lens distortion; 0.1 is plain to see (default: 0)', parseNumber(-0.1, 1)),
    valueOption('--fisheye <share>', 'from a pinhole at 0 to an equidistant fisheye at 1 (default: 0)', parseShare),
    valueOption('--zoom <factor>', 'how much the focal length grows over the clip (default: 1)', parseNumber(0.25, 8)),
    valueOption('--noise <levels>', "the sensor's, in grey levels (default: 0)", parseNumber(0, 100)),
    new Option('--moving-object', 'add a tram that fills a third of the frame'),
    valueOption('--exposure-drift <stops>', 'let the brightness wander (default: 0)', parseNumber(0, 4)),
    valueOption('--time-jitter <share>', 'irregular timestamps, under half a frame period (default: 0)', parseShare),
    new Option('--images', 'write PNG files into clip/ and truth/ instead of videos'),
    seedOption(),
  ],
  examples: [
    'simulate -o sample/',
    'simulate -o running/ --motion walk --shake 3 --size 1280x720',
    'simulate -o round/ --motion circle --barrel 0.1 --exposure-drift 0.5',
  ],
};
