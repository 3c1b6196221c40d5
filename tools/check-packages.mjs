// Proves that what `npm pack` makes works outside the checkout. Run `npm run build` first.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { build } from 'esbuild';
import { ROOT, run, scratchFolder, tool } from './shell.mjs';

const scratch = scratchFolder();
const folders = [ROOT, ...readdirSync(join(ROOT, 'packages')).map((name) => join(ROOT, 'packages', name))];
const packages = folders.map(pack);
const siblings = Object.fromEntries(packages.map(({ manifest, tarball }) => [manifest.name, `file:${tarball}`]));

for (const { folder, manifest, tarball } of packages) {
  run([tool('publint'), '--strict', tarball]);
  await checkDeclaredImports(folder, manifest);
  const project = installAlone(manifest.name);
  await (manifest.bin ? checkCommand(project) : checkLibrary(project, manifest));
  console.log(`ok ${manifest.name}`);
}

function pack(folder) {
  const packed = run(['npm', 'pack', '--ignore-scripts', '--silent', '--pack-destination', scratch], { cwd: folder });
  const manifest = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  return { folder, manifest, tarball: join(scratch, packed.trim().split('\n').at(-1)) };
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
    'rectify sample/clip.mp4 -o rectified.mp4',
    'stitch sample/clip.mp4 -o panorama.jpg',
  ]) {
    run([rollstitch, ...line.split(' ')], { cwd });
  }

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

  if (name === '@rollstitch/solver') {
    const heavy = readdirSync(join(cwd, 'node_modules')).filter((installed) => /sharp|opencv/.test(installed));
    assert.deepEqual(heavy, [], 'solver needs neither sharp nor OpenCV');
  }
}
