// A job in words that the command line and the library understand.
import type { Rect, Size } from '@rollstitch/core';
import { cropInPixels } from '../crop.ts';
import { formatOf, optionsOf, RANKING_EFFORT, type Job, type Settings } from '../job.ts';
import { inputsOf, outputName, pathOfImage } from './names.ts';

/** What a recipe makes. */
export type Product = 'panorama' | 'video' | 'report';

/** A job and what to make of it. */
export interface Order extends Job {
  readonly product: Product;
  /** The size of the whole panorama, without which a crop cannot be put in pixels. */
  readonly canvas?: Size;
}

/** The shells differ in how they quote. */
export type Shell = 'posix' | 'powershell';

type Value = string | number | boolean | readonly (string | number)[] | Rect | Settings['centre'];
type Entries = [name: string, value: Value][];

/** The options of reading, making and writing, and the files that some further options are read from. */
interface Parts extends Record<'read' | 'make' | 'write', Entries> {
  readonly inputs: string[];
  readonly output: string;
  readonly mask?: string;
  readonly motion?: string;
}

const COMMANDS = { panorama: 'stitch', video: 'rectify', report: 'compare' };

/** The `rollstitch` command that makes the same. */
export function commandOf(order: Order, shell: Shell): string {
  const { inputs, output, read, make, write, mask, motion } = partsOf(order);
  const paths = inputs.map((path) => (path.startsWith('-') ? `./${path}` : path));
  const flags = [...read, ...given({ mask, motion }), ...make, ...write].flatMap(flagOf);
  return ['rollstitch', COMMANDS[order.product], ...paths, '-o', output, ...flags]
    .map((word) => quote(word, shell))
    .join(' ');
}

/** The TypeScript program that makes the same. */
export function programOf(order: Order): string {
  const { inputs, output, read, make, write, mask, motion } = partsOf(order);
  const call = (name: string, ...values: string[]): string => `${name}(${values.filter(Boolean).join(', ')})`;
  const frames = call('readFrames', literal(inputs.length === 1 ? inputs[0] : inputs), objectLiteral(read));
  if (order.product === 'report') {
    return [
      `import { compareMethods, comparisonFiles } from '@rollstitch/evaluate';`,
      `import { encodeImage, readFrames, writeFiles } from '@rollstitch/io';`,
      `import { lastValueFrom } from 'rxjs';`,
      '',
      `const comparison = await lastValueFrom(\n  ${frames}.pipe(compareMethods(${objectLiteral(make)})),\n);`,
      `const files = await comparisonFiles(comparison, (picture) => encodeImage(picture, 'jpeg'));`,
      `await writeFiles(${literal(output)}, files);`,
    ].join('\n');
  }
  const [maker, writer] =
    order.product === 'panorama' ? ['makePanorama', 'writePanorama'] : ['rectifyClip', 'writeVideo'];
  return [
    ...(motion ? [`import { readFileSync } from 'node:fs';`] : []),
    ...(mask ? [`import { loadGrey } from '@rollstitch/core';`] : []),
    `import { readFrames, ${writer} } from '@rollstitch/io';`,
    `import { ${maker}${motion ? ', readMotion' : ''} } from '@rollstitch/pipeline';`,
    `import { lastValueFrom } from 'rxjs';`,
    '',
    ...(mask ? [`const mask = await loadGrey(await lastValueFrom(readFrames(${literal(mask)})), 1);`] : []),
    ...(motion ? [`const file = new File([readFileSync(${literal(motion)})], ${literal(motion)});`] : []),
    ...(motion ? [`const motion = await lastValueFrom(${frames}.pipe(readMotion(file)));`] : []),
    'await lastValueFrom(',
    `  ${frames}.pipe(`,
    `    ${call(
      maker,
      objectLiteral(
        make,
        given({ mask, motion }).map(([name]) => name),
      ),
    )},`,
    `    ${call(writer, literal(output), objectLiteral(write))},`,
    '  ),',
    ');',
  ].join('\n');
}

function partsOf(order: Order): Parts {
  const { clip, settings, product, canvas, drawn } = order;
  const { read, track, analyze, correct, arrange, stitch } = optionsOf(order);
  const crop = stitch.crop && canvas && cropInPixels(stitch.crop, canvas);
  const own = { panorama: { ...arrange, ...stitch, crop }, video: correct, report: RANKING_EFFORT }[product];
  return {
    inputs: drawn?.map((index) => pathOfImage(clip, index)) ?? inputsOf(clip),
    output: outputName(clip, product === 'panorama' ? formatOf(settings) : product),
    read: drawn ? [] : given(read),
    make: given({ ...analyze, ...own }),
    write: given(product === 'panorama' ? { maxSide: settings.maxSide } : {}),
    motion: product === 'report' ? undefined : track.motion,
    mask: track.mask && product !== 'report' ? outputName(clip, 'mask') : undefined,
  };
}

function given(options: object): Entries {
  return (Object.entries(options) as Entries).filter(([, value]) => value !== undefined);
}

function flagOf([option, value]: Entries[number]): string[] {
  if (option === 'lock') return ['--stabilize', 'lock'];
  const name =
    option === 'readoutRatio' ? 'readout' : option.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
  if (typeof value === 'boolean') return [value ? `--${name}` : `--no-${name}`];
  if (typeof value !== 'object' || 'length' in value) return [`--${name}`, String(value)];
  return [
    `--${name}`,
    'yaw' in value ? `${value.yaw},${value.pitch}` : `${value.width}x${value.height}+${value.x}+${value.y}`,
  ];
}

/** Between single quotes both shells take everything as it is. PowerShell counts curly quotes among them. */
function quote(word: string, shell: Shell): string {
  if (shell === 'posix') return /^[\w./,+-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
  return /^[a-z-][\w./-]*$/i.test(word) ? word : `'${word.replace(/['\u2018-\u201b]/g, '$&$&')}'`;
}

function objectLiteral(entries: Entries, variables: string[] = []): string {
  const fields = [...variables, ...entries.map(([name, value]) => `${name}: ${literal(value)}`)];
  return fields.length > 0 ? `{ ${fields.join(', ')} }` : '';
}

function literal(value: Value): string {
  if (typeof value === 'object')
    return 'length' in value ? `[${value.map(literal).join(', ')}]` : objectLiteral(given(value));
  if (typeof value !== 'string') return String(value);
  return `'${JSON.stringify(value).slice(1, -1).replaceAll("'", "\\'")}'`;
}
