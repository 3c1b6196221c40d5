import type { RollstitchError } from '@rollstitch/core';
import { unreadable } from '../shared/errors.ts';

/** The error for a format that the command line reads and this browser does not. */
export function unsupported(name: string, format: string, alternative: string): RollstitchError {
  return unreadable(
    name,
    `this browser cannot decode ${format}. Convert it to ${alternative}, or use the rollstitch command, which reads it`,
  );
}
