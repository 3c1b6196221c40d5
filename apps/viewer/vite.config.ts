import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { defaultClientConditions, defineConfig, type Plugin } from 'vite';

/** OpenCV fetches its binary under this name from the folder of the worker's script. */
function openCvBinary(): Plugin {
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

export default defineConfig({
  base: './',
  plugins: [openCvBinary()],
  resolve: { conditions: ['@rollstitch/source', ...defaultClientConditions] },
  worker: { format: 'es' },
  build: { target: 'es2023', license: { fileName: 'licenses.txt' }, chunkSizeWarningLimit: 1000 },
});
