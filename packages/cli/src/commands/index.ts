import type { CommandSpec } from '../command.ts';
import { ANALYZE } from './analyze.ts';
import { COMPARE } from './compare.ts';
import { RECTIFY } from './rectify.ts';
import { REPRODUCE } from './reproduce.ts';
import { SIMULATE } from './simulate.ts';
import { STITCH } from './stitch.ts';
import { VIEW } from './view.ts';

/** The commands, in the order in which `--help` lists them. */
export const COMMANDS: readonly CommandSpec[] = [STITCH, RECTIFY, ANALYZE, COMPARE, REPRODUCE, SIMULATE, VIEW];
