// Bundles the command, with the viewer beside it, into the current package's `dist/` or into the folder given.
// Workspace packages go into the bundle unless the current package depends on them. Others stay outside, but for
// RxJS where the stages are inside: Node takes longer over its 200 files than over all of ours.
// leven goes in with it, since every start of the command needs it.
// Chunks are split at each dynamic import, so `rollstitch --help` loads almost nothing.
import { cpSync, existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { build } from 'esbuild';
import { ROOT } from './shell.mjs';

const [outdir = 'dist'] = process.argv.slice(2);
const { dependencies = {} } = JSON.parse(readFileSync('package.json', 'utf8'));
const holdsStages = !('@rollstitch/core' in dependencies);
const goesInside = (name) => name.startsWith('@rollstitch/') || ['rxjs', 'tslib', 'leven'].includes(name);
const staysOutside = (name) => !(holdsStages && goesInside(name));

if (outdir === 'dist') rmSync(outdir, { recursive: true, force: true });
await build({
  entryPoints: { rollstitch: join(ROOT, 'packages/cli/src/main.ts'), ...(holdsStages && workerScripts()) },
  outdir,
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  conditions: ['@rollstitch/source'],
  // Node's condition would pick RxJS's CommonJS build, from which nothing can be left out.
  alias: holdsStages ? { rxjs: join(ROOT, 'node_modules/rxjs/dist/esm/index.js') } : {},
  plugins: [
    {
      name: 'externals',
      setup: (bundler) =>
        bundler.onResolve({ filter: /^[@a-z]/ }, ({ path, kind }) =>
          kind !== 'entry-point' && staysOutside(path) ? { external: true } : undefined,
        ),
    },
  ],
});

for (const [name, file] of holdsStages ? Object.entries({ rxjs: 'LICENSE.txt', leven: 'license' }) : []) {
  cpSync(join(ROOT, 'node_modules', name, file), join(outdir, `${name}.LICENSE.txt`));
}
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
