import type { RunnableCommand } from '../command.ts';
import { ANALYZE } from './analyze.ts';
import { COMPARE } from './compare.ts';
import { RECTIFY } from './rectify.ts';
import { REPRODUCE } from './reproduce.ts';
import { SIMULATE } from './simulate.ts';
import { STITCH } from './stitch.ts';
import { VIEW } from './view.ts';

/** The commands, in the order in which `--help` lists them. */
export const COMMANDS: readonly RunnableCommand[] = [
  { ...STITCH, load: () => import('./stitch-run.ts') },
  { ...RECTIFY, load: () => import('./rectify-run.ts') },
  { ...ANALYZE, load: () => import('./analyze-run.ts') },
  { ...COMPARE, load: () => import('./compare-run.ts') },
  { ...REPRODUCE, load: () => import('./reproduce-run.ts') },
  { ...SIMULATE, load: () => import('./simulate-run.ts') },
  { ...VIEW, load: () => import('./view-run.ts') },
];
