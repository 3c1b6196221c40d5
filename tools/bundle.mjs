// Bundles the command, with the viewer beside it, into the current package's `dist/` or into the folder given.
// Workspace packages go into the bundle unless the current package depends on them. With them go the small libraries
// that every job loads: Node takes longer over their many files than over all of ours.
// Chunks are split at each dynamic import, so `rollstitch --help` loads almost nothing.
import { cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { build } from 'esbuild';
import { ROOT } from './shell.mjs';

const [outdir = 'dist'] = process.argv.slice(2);
const { dependencies = {} } = JSON.parse(readFileSync('package.json', 'utf8'));
const holdsStages = !('@rollstitch/core' in dependencies);
const INSIDE = /^(@rollstitch\/.*|commander|crc-32|file-type|leven|ml-matrix|node-av\/constants|rxjs|valibot)$/;
const staysOutside = ({ path, kind, importer }) =>
  kind !== 'entry-point' && !importer.includes('node_modules') && !(holdsStages && INSIDE.test(path));

if (outdir === 'dist') rmSync(outdir, { recursive: true, force: true });
const { metafile } = await build({
  entryPoints: { rollstitch: join(ROOT, 'packages/cli/src/main.ts'), ...(holdsStages && workerScripts()) },
  outdir,
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  conditions: ['@rollstitch/source'],
  metafile: true,
  ...(holdsStages && {
    // Node's condition would pick their CommonJS builds, from which nothing can be left out.
    alias: {
      rxjs: join(ROOT, 'node_modules/rxjs/dist/esm/index.js'),
      'ml-matrix': join(ROOT, 'node_modules/ml-matrix/src/index.js'),
    },
    // For the libraries that are CommonJS only.
    banner: {
      js: "const require = globalThis.process.getBuiltinModule('node:module').createRequire(import.meta.url);",
    },
  }),
  plugins: [
    {
      // To import it, Node would scan each of its CommonJS dependencies for names, which doubles the time.
      name: 'required-sharp',
      setup: (bundler) => {
        bundler.onResolve({ filter: /^sharp$/ }, ({ kind }) =>
          holdsStages && kind === 'import-statement' ? { path: 'sharp', namespace: 'required' } : undefined,
        );
        bundler.onLoad({ filter: /./, namespace: 'required' }, () => ({
          contents: "export default require('sharp');",
        }));
      },
    },
    {
      name: 'externals',
      setup: (bundler) =>
        bundler.onResolve({ filter: /^[@a-z]/ }, (request) => (staysOutside(request) ? { external: true } : undefined)),
    },
  ],
});

if (holdsStages) writeFileSync(join(outdir, 'licenses.txt'), licencesOf(Object.keys(metafile.inputs)));
const viewer = join(ROOT, 'apps/viewer/dist');
if (existsSync(viewer)) cpSync(viewer, join(outdir, 'viewer'), { recursive: true });

/** A stage looks for its worker's script beside itself, so each goes next to the chunks under its own name. */
function workerScripts() {
  const sources = readdirSync(join(ROOT, 'packages')).map((name) => join(ROOT, 'packages', name, 'src'));
  const files = sources.flatMap((folder) => readdirSync(folder, { recursive: true }).map((file) => join(folder, file)));
  return Object.fromEntries(
    files.filter((file) => file.endsWith('.worker.ts')).map((file) => [basename(file, '.ts'), file]),
  );
}

/** The licence of each library that one of the bundle's files came from. */
function licencesOf(files) {
  const folders = new Set(files.flatMap((file) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? []));
  const texts = [...folders].sort().map((folder) => {
    const licence = readdirSync(folder).find((file) => /^licen[cs]e/i.test(file));
    return `${folder.split('node_modules/').at(-1)}\n\n${readFileSync(join(folder, licence), 'utf8').trim()}\n`;
  });
  return texts.join(`\n${'-'.repeat(80)}\n\n`);
}
