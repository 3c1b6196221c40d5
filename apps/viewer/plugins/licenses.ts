import { readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Plugin } from 'vite';

const PACKAGE_FOLDER = /^[^\0]*node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/;

/**
 * Writes `licenses.txt` for every package in the build. Vite's own list leaves out the worker and the font.
 * `collect` goes into both the page's plugins and the worker's, and `write` after it into the page's.
 */
export function licenses(): { collect: Plugin; write: Plugin } {
  const folders = new Set<string>();
  return {
    collect: {
      name: 'collect-licenses',
      generateBundle(_, bundle) {
        const paths = Object.values(bundle).flatMap((file) =>
          file.type === 'chunk' ? file.moduleIds : file.originalFileNames,
        );
        for (const path of paths) {
          const [folder] = PACKAGE_FOLDER.exec(path) ?? [];
          if (folder) folders.add(resolve(folder));
        }
      },
    },
    write: {
      name: 'write-licenses',
      generateBundle() {
        this.emitFile({
          type: 'asset',
          fileName: 'licenses.txt',
          source: [...folders].sort().map(noticeOf).join('\n\n'),
        });
      },
    },
  };
}

function noticeOf(folder: string): string {
  const read = (name: string): string => readFileSync(join(folder, name), 'utf8').trim();
  const { name, version, license } = JSON.parse(read('package.json')) as Record<string, string>;
  const texts = readdirSync(folder).filter((file) => /^(licen[cs]e|copying|notice)/i.test(file));
  return [`# ${name} ${version} (${license})`, ...texts.map(read)].join('\n\n');
}
