import { invalidOption } from '@rollstitch/core';
import { isAbsolute, join } from 'node:path';
import type { Overwriting } from './check-output.ts';
import { Staging } from './staging.ts';

/**
 * Writes files into a folder, all of them or none. The folder, and any folders in the names, are created.
 *
 * @example
 * await writeFiles('report/', { 'index.html': html, 'plots/errors.svg': svg });
 */
export async function writeFiles(
  folder: string,
  files: Readonly<Record<string, string | Uint8Array>>,
  options: Overwriting = {},
): Promise<void> {
  const outside = Object.keys(files).find((name) => isAbsolute(name) || name.split(/[/\\]/).includes('..'));
  if (outside !== undefined) throw invalidOption('files', `names inside ${folder}`, outside);
  await Staging.run(folder, options, undefined, async (staging) => {
    for (const [name, content] of Object.entries(files)) await staging.write(join(folder, name), content);
  });
}
