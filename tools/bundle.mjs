// Bundles the command, with the viewer beside it, into the current package's `dist/` or into the folder given.
// Workspace packages go into the bundle unless the current package depends on them. Others always stay outside.
// Chunks are split at each dynamic import, so `rollstitch --help` loads almost nothing.
import { cpSync, existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { ROOT } from './shell.mjs';

const [outdir = 'dist'] = process.argv.slice(2);
const { dependencies = {} } = JSON.parse(readFileSync('package.json', 'utf8'));
const staysOutside = (name) => !name.startsWith('@rollstitch/') || name in dependencies;

if (outdir === 'dist') rmSync(outdir, { recursive: true, force: true });
await build({
  entryPoints: { rollstitch: join(ROOT, 'packages/cli/src/main.ts') },
  outdir,
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  conditions: ['@rollstitch/source'],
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

const viewer = join(ROOT, 'apps/viewer/dist');
if (existsSync(viewer)) cpSync(viewer, join(outdir, 'viewer'), { recursive: true });
