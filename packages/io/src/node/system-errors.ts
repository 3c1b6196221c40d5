import { RollstitchError } from '@rollstitch/core';
import { detailOf, unreadable, unwritable } from '../shared/errors.ts';

const REASONS: Readonly<Record<string, string>> = {
  EACCES: 'permission is denied. Check who owns it',
  EPERM: 'permission is denied. Check who owns it',
  EROFS: 'the disk is read-only. Choose another place',
  ENOSPC: 'the disk is full. Free some space, or choose another disk',
  EDQUOT: 'the disk quota is used up. Free some space, or choose another disk',
  EFBIG: 'the file is larger than this disk allows. Choose another disk',
  ENOTDIR: 'a part of the path is a file, not a folder. Check the path',
  ENAMETOOLONG: 'the name is too long. Choose a shorter one',
  ELOOP: 'its links go round in a circle. Check the path',
};

/** What the system said about reading a file, as an error that a user can act on. */
export function readFailure(path: string, error: unknown): RollstitchError {
  if (error instanceof RollstitchError) return error;
  return unreadable(path, reasonOf(error, 'there is no such file or folder. Check the path'), error);
}

/** What the system said about writing a file, as an error that a user can act on. */
export function writeFailure(path: string, error: unknown): RollstitchError {
  if (error instanceof RollstitchError) return error;
  return unwritable(path, reasonOf(error, 'its folder does not exist. Create it, or check the path'), error);
}

function reasonOf(error: unknown, ifMissing: string): string {
  const { code = '' } = Object(error) as NodeJS.ErrnoException;
  return code === 'ENOENT' ? ifMissing : (REASONS[code] ?? detailOf(error));
}
