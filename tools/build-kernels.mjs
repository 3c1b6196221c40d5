// Compiles the current package's `assembly/index.ts` to `src/generated/kernels.ts`.
// The binary is inlined so that Node, browsers and bundlers all load it without an asset pipeline.
import { mkdir, writeFile } from 'node:fs/promises';
import asc from 'assemblyscript/asc';

const flags = '-O3 --enable simd --runtime stub --noAssert --use abort= --outFile kernels.wasm'.split(' ');
let binary;
const { error } = await asc.main(['assembly/index.ts', ...flags], {
  stderr: process.stderr,
  writeFile: (_name, contents) => (binary = contents),
});
if (error) process.exit(1);

await mkdir('src/generated', { recursive: true });
const base64 = Buffer.from(binary).toString('base64');
await writeFile('src/generated/kernels.ts', `export const KERNELS: string = '${base64}';\n`);
