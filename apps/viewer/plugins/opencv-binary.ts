import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { Plugin } from 'vite';

/** Puts OpenCV's binary where it fetches it from: under its own name, in the folder of the worker's script. */
export function openCvBinary(): Plugin {
  const read = (): Buffer => readFileSync(createRequire(import.meta.url).resolve('opencv-wasm/opencv.wasm'));
  return {
    name: 'opencv-binary',
    generateBundle() {
      this.emitFile({ type: 'asset', fileName: 'assets/opencv.wasm', source: read() });
    },
    configureServer({ middlewares }) {
      middlewares.use(({ url }, response, next) => (url?.endsWith('/opencv.wasm') ? response.end(read()) : next()));
    },
  };
}
