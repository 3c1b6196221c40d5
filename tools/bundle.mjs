// Bundles the command and the workspace packages into `dist/`, or into the folder given.
// Chunks are split at each dynamic import, so `rollstitch --help` loads almost nothing.
import { build } from 'esbuild';

await build({
  entryPoints: { rollstitch: 'packages/cli/src/main.ts' },
  outdir: process.argv[2] ?? 'dist',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  conditions: ['@rollstitch/source'],
  plugins: [
    {
      name: 'third-party packages stay outside',
      setup: (bundler) =>
        bundler.onResolve({ filter: /^[@a-z]/ }, ({ path, kind }) =>
          kind === 'entry-point' || path.startsWith('@rollstitch/') ? undefined : { external: true },
        ),
    },
  ],
});
