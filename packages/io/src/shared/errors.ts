import { RollstitchError } from '@rollstitch/core';

/** The error for a file that cannot be read. `reason` is the cause and the next step, without the last full stop. */
export function unreadable(name: string, reason: string, cause?: unknown): RollstitchError {
  return new RollstitchError('unreadable-input', `Cannot read ${name}: ${reason}.`, { cause });
}

/** The error for a file that cannot be written, worded like {@link unreadable}. */
export function unwritable(name: string, reason: string, cause?: unknown): RollstitchError {
  return new RollstitchError('unwritable-output', `Cannot write ${name}: ${reason}.`, { cause });
}

/** The first line of what a library threw, to quote in a message. */
export function detailOf(error: unknown): string {
  const { message = String(error) } = Object(error) as { message?: string };
  return message.split('\n')[0].replace(/[\s.:]+$/, '');
}

/** A few names for a message, and how many more there are. */
export function listNames(names: readonly string[]): string {
  return names.length <= 4 ? names.join(', ') : `${names.slice(0, 3).join(', ')} and ${names.length - 3} more`;
}
