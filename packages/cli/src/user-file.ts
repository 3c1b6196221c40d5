import { readFile, stat } from 'node:fs/promises';
import { RollstitchError } from '@rollstitch/core';

/** The motion of a ten-hour clip is smaller. Anything larger is a video, given by mistake. */
const MAX_BYTES = 400 * 2 ** 20;

const REASONS: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file. Check the path',
  EISDIR: 'it is a folder. Give a file',
  EACCES: 'permission is denied. Check who owns it',
};

/** The motion or lens file that a flag names. */
export async function readUserFile(path: string): Promise<File> {
  try {
    if ((await stat(path)).size > MAX_BYTES)
      throw new Error('it is far too large for a motion or a lens. Check the name');
    return new File([await readFile(path)], path);
  } catch (cause) {
    const { code = '', message } = cause as NodeJS.ErrnoException;
    throw new RollstitchError('unreadable-input', `Cannot read ${path}: ${REASONS[code] ?? message}.`, { cause });
  }
}
