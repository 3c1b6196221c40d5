// A job in words that the command line and the library understand.
import { optionsOf, type Job } from '../job.ts';
import { inputsOf, outputName } from './names.ts';

/** What a recipe makes. */
export type Product = 'panorama' | 'video';

/** The shells differ in how they quote. */
export type Shell = 'posix' | 'powershell';

type Value = string | number | boolean | readonly (string | number)[];
type Entries = [name: string, value: Value][];

/** The `rollstitch` command that makes the same. */
export function commandOf(job: Job, product: Product, shell: Shell): string {
  const { inputs, output, read, options } = partsOf(job, product);
  const paths = inputs.map((path) => (path.startsWith('-') ? `./${path}` : path));
  const flags = [...read, ...options].flatMap(([name, value]) =>
    value === false ? [`--no-${name}`] : [`--${name === 'readoutRatio' ? 'readout' : name}`, String(value)],
  );
  const words = ['rollstitch', product === 'panorama' ? 'stitch' : 'rectify', ...paths, '-o', output, ...flags];
  return words.map((word) => quote(word, shell)).join(' ');
}

/** The TypeScript program that makes the same. */
export function programOf(job: Job, product: Product): string {
  const { inputs, output, read, options } = partsOf(job, product);
  const [make, write] = product === 'panorama' ? ['makePanorama', 'writePanorama'] : ['rectifyClip', 'writeVideo'];
  const readArguments = [literal(inputs.length === 1 ? inputs[0] : inputs), objectLiteral(read)].filter(Boolean);
  return [
    `import { readFrames, ${write} } from '@rollstitch/io';`,
    `import { ${make} } from '@rollstitch/pipeline';`,
    `import { lastValueFrom } from 'rxjs';`,
    '',
    'await lastValueFrom(',
    `  readFrames(${readArguments.join(', ')}).pipe(`,
    `    ${make}(${objectLiteral(options)}),`,
    `    ${write}(${literal(output)}),`,
    '  ),',
    ');',
  ].join('\n');
}

function partsOf(job: Job, product: Product): { inputs: string[]; output: string; read: Entries; options: Entries } {
  const { read, arrange, stitch } = optionsOf(job);
  const { method, readoutRatio } = arrange;
  const given = (options: object): Entries =>
    (Object.entries(options) as Entries).filter(([, value]) => value !== undefined);
  return {
    inputs: inputsOf(job.clip),
    // An uncropped panorama is transparent round its edge, which a JPEG cannot be.
    output: outputName(job.clip, product === 'video' ? 'mp4' : job.settings.crop ? 'jpeg' : 'png'),
    read: given(read),
    options: given(product === 'video' ? { method, readoutRatio } : { ...arrange, ...stitch }),
  };
}

/** Between single quotes both shells take everything as it is. PowerShell counts curly quotes among them. */
function quote(word: string, shell: Shell): string {
  if (shell === 'posix') return /^[\w./,-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
  return /^[a-z-][\w./-]*$/i.test(word) ? word : `'${word.replace(/['\u2018-\u201b]/g, '$&$&')}'`;
}

function objectLiteral(entries: Entries): string {
  return entries.length > 0 ? `{ ${entries.map(([name, value]) => `${name}: ${literal(value)}`).join(', ')} }` : '';
}

function literal(value: Value): string {
  if (typeof value === 'object') return `[${value.map(literal).join(', ')}]`;
  if (typeof value !== 'string') return String(value);
  return `'${JSON.stringify(value).slice(1, -1).replaceAll("'", "\\'")}'`;
}
