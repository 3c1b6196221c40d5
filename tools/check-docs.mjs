// Type-checks and runs, against the built packages, every `ts` block of the Markdown files and every example,
// or only those of the files given.
// Each runs in a folder of its own that holds `walk.mp4`, `sweep.mp4` and `photos/`. Run `npm run build` first.
import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeImages, writeVideo } from '@rollstitch/io';
import { simulateClip } from '@rollstitch/simulator';
import { transformSync } from 'esbuild';
import { from, lastValueFrom } from 'rxjs';
import { ROOT, run, scratchFolder, tool } from './shell.mjs';

const TYPE_CHECK = '--strict --noEmit --skipLibCheck --module nodenext --target es2023 --types node'.split(' ');

const given = process.argv.slice(2);
const pages = given.length > 0 ? given : run(['git', 'ls-files', '*.md', 'examples/*.ts']).trim().split('\n');
const blocks = pages.flatMap(blocksOf);

const scratch = scratchFolder();
symlinkSync(join(ROOT, 'node_modules'), join(scratch, 'node_modules'), 'junction');
for (const { file, code } of blocks) writeFileSync(join(scratch, file), code);
run([tool('tsc'), ...TYPE_CHECK, ...blocks.map(({ file }) => file)], { cwd: scratch });

const footage = join(scratch, 'footage');
await writeFootage(footage);
for (const { place, file, code } of blocks) {
  const cwd = join(scratch, `${file}.run`);
  cpSync(footage, cwd, { recursive: true });
  writeFileSync(join(cwd, 'block.mjs'), transformSync(code, { loader: 'ts', format: 'esm' }).code);
  process.stdout.write(`${place} `);
  run([process.execPath, 'block.mjs'], { cwd, timeout: 120_000 });
  console.log('ok');
}

function blocksOf(page) {
  const text = readFileSync(page, 'utf8');
  if (page.endsWith('.ts')) return [block(page, text)];
  return [...text.matchAll(/^ *```(?:ts|typescript)\n(.*?)^ *```/gms)].map(({ 1: code, index }) =>
    block(`${page}:${text.slice(0, index).split('\n').length}`, code),
  );
}

function block(place, code) {
  return { place, file: `${place.replace(/\W/g, '-')}.mts`, code };
}

async function writeFootage(folder) {
  const size = { width: 480, height: 270 };
  const walk = simulateClip({ ...size, motion: 'walk', frameCount: 16 });
  const sweep = simulateClip({ ...size, motion: 'sweep', frameCount: 25, turnDegrees: 70 });
  const photos = sweep.truth.filter((_, index) => index % 8 === 0);
  mkdirSync(folder);
  await lastValueFrom(from(walk.frames).pipe(writeVideo(join(folder, 'walk.mp4'))));
  await lastValueFrom(from(sweep.frames).pipe(writeVideo(join(folder, 'sweep.mp4'))));
  await lastValueFrom(from(photos).pipe(writeImages(join(folder, 'photos'))));
}
