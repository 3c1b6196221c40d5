// Proves that what `npm pack` makes works outside the checkout. Run `npm run build` first.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { basename, join } from 'node:path';
import { createInterface } from 'node:readline';
import { build } from 'esbuild';
import { ROOT, run, scratchFolder, tool } from './shell.mjs';

const TRACKING_PROGRAM = `import { createFrames, createRgba } from '@rollstitch/core';
import { trackCorners } from '@rollstitch/features';
import { from } from 'rxjs';
const size = { width: 64, height: 64 };
from(createFrames({ name: 'blank', frameCount: 2, ...size }, () => createRgba(size))).pipe(trackCorners()).subscribe();`;

const scratch = scratchFolder();
const folders = [ROOT, ...readdirSync(join(ROOT, 'packages')).map((name) => join(ROOT, 'packages', name))];
const packages = pack(folders);
const siblings = Object.fromEntries(packages.map(({ manifest, tarball }) => [manifest.name, `file:${tarball}`]));

const only = process.argv.slice(2);
for (const { folder, manifest, tarball } of packages) {
  if (only.length > 0 && !only.includes(basename(folder))) continue;
  run([tool('publint'), '--strict', tarball]);
  await checkDeclaredImports(folder, manifest);
  const project = installAlone(manifest.name);
  await (manifest.bin ? checkCommand(project) : checkLibrary(project, manifest));
  console.log(`ok ${manifest.name}`);
}

function pack(folders) {
  const packed = run(['npm', 'pack', '--ignore-scripts', '--silent', '--pack-destination', scratch, ...folders]);
  const names = packed.trim().split('\n').slice(-folders.length);
  return folders.map((folder, i) => {
    const manifest = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
    return { folder, manifest, tarball: join(scratch, names[i]) };
  });
}

/** An install alone cannot show this: npm hoists packages where anything finds them, and some imports are lazy. */
async function checkDeclaredImports(folder, { name, dependencies }) {
  const files = readdirSync(join(folder, 'dist'), { recursive: true });
  const { metafile } = await build({
    entryPoints: files.filter((file) => /^(?!viewer).*\.js$/.test(file)).map((file) => join(folder, 'dist', file)),
    outdir: scratch,
    write: false,
    bundle: true,
    format: 'esm',
    packages: 'external',
    metafile: true,
    logLevel: 'error',
  });
  const imports = Object.values(metafile.inputs).flatMap((input) => input.imports.map(({ path }) => path));
  const undeclared = imports
    .filter((path) => !(path in metafile.inputs) && !/^(node:|\.|<)/.test(path))
    .map((path) => /^(@[^/]+\/)?[^/]+/.exec(path)[0])
    .filter((imported) => !(imported in dependencies));
  assert.deepEqual([...new Set(undeclared)], [], `${name} imports packages that it does not declare`);
}

/** The overrides stand in for a registry: they add nothing that the package does not ask for. */
function installAlone(name) {
  const project = join(scratch, name.replace('/', '-'));
  const manifest = { type: 'module', dependencies: { [name]: siblings[name] }, overrides: siblings };
  mkdirSync(project);
  writeFileSync(join(project, 'package.json'), JSON.stringify(manifest));
  run(['npm', 'install', '--ignore-scripts', '--prefer-offline', '--no-audit'], { cwd: project });
  return project;
}

async function checkCommand(cwd) {
  const rollstitch = join(cwd, 'node_modules/.bin/rollstitch');
  for (const line of [
    'simulate -o sample --motion sweep --size 320x180 --frames 24',
    'stitch sample/clip.mp4 -o panorama.jpg',
  ]) {
    run([rollstitch, ...line.split(' ')], { cwd });
  }

  const rectify = [rollstitch, 'rectify', 'sample/clip.mp4', '-o'];
  checkWorkersAnswer([...rectify, 'pooled.mp4'], cwd);
  run([...rectify, 'alone.mp4', '--threads', '1'], { cwd });
  const [pooled, alone] = ['pooled.mp4', 'alone.mp4'].map((name) => readFileSync(join(cwd, name)));
  assert.ok(pooled.equals(alone), 'the bytes do not depend on the threads');

  const server = spawn(rollstitch, ['view', '--json', '--no-open'], { cwd, stdio: ['ignore', 'pipe', 'ignore'] });
  try {
    const [line] = await once(createInterface(server.stdout), 'line');
    const { url } = JSON.parse(line);
    const [, script] = /<script[^>]* src="([^"]+)"/.exec(await (await fetch(url)).text());
    assert.equal((await fetch(new URL(script, url))).status, 200, 'the viewer is served with its script');
  } finally {
    server.kill();
  }
}

function checkLibrary(cwd, { name, exports }) {
  const entries = Object.keys(exports).map((path) => name + path.slice(1));
  const program = (paths) =>
    paths.map((path, i) => `import * as m${i} from '${path}';\nconsole.log(m${i});\n`).join('');
  writeFileSync(join(cwd, 'node.mjs'), program(entries));
  writeFileSync(join(cwd, 'types.ts'), program(entries));
  writeFileSync(join(cwd, 'page.js'), program(['./browser' in exports ? `${name}/browser` : name]));
  writeFileSync(join(cwd, 'index.html'), '<script type="module" src="page.js"></script>');
  run([process.execPath, 'node.mjs'], { cwd });
  run([tool('tsc'), '--strict', '--noEmit', '--skipDefaultLibCheck', '--module', 'nodenext', 'types.ts'], { cwd });
  run([tool('vite'), 'build'], { cwd });

  if (name === '@rollstitch/features') {
    writeFileSync(join(cwd, 'track.mjs'), TRACKING_PROGRAM);
    checkWorkersAnswer(['track.mjs'], cwd);
    assert.match(readdirSync(join(cwd, 'dist/assets')).join(), /track-pictures\.worker/, 'Vite bundles the worker');
  }
  if (name === '@rollstitch/solver') {
    const heavy = readdirSync(join(cwd, 'node_modules')).filter((installed) => /sharp|opencv/.test(installed));
    assert.deepEqual(heavy, [], 'solver needs neither sharp nor OpenCV');
  }
}

/** A worker that fails goes unnoticed otherwise, since the calling thread does its work. */
function checkWorkersAnswer(program, cwd) {
  const witness = `process.on('worker', (worker) => {
    worker.once('message', (reply) => console.log(reply ? 'answered' : 'failed'));
    worker.on('error', () => console.log('failed'));
  });`;
  const printed = run(
    [process.execPath, '--import', `data:text/javascript,${encodeURIComponent(witness)}`, ...program],
    { cwd },
  );
  if (availableParallelism() > 1) assert.match(printed, /^(answered\n)+$/, 'the workers start and answer');
}
