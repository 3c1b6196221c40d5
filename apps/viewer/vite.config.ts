import { defaultClientConditions, defineConfig } from 'vite';
import { licenses } from './plugins/licenses.ts';
import { openCvBinary } from './plugins/opencv-binary.ts';

const { collect, write } = licenses();

export default defineConfig({
  base: './',
  plugins: [openCvBinary(), collect, write],
  resolve: { conditions: ['@rollstitch/source', ...defaultClientConditions] },
  worker: { format: 'es', plugins: () => [collect] },
  build: { target: 'es2023' },
});
