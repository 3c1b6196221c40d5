import { RollstitchError } from '@rollstitch/core';

/** Why a video's container does not open. */
export const DAMAGED_CONTAINER =
  'its header or index is missing or damaged, as when a recording or a copy is cut off. ' +
  'Copy it again, or repair it with a tool such as untrunc';

/** Why a container that opens is of no use. */
export const NO_VIDEO_TRACK = 'it has no video track, only sound or data. Give a video, or images';

/** The error for a file that cannot be read. `reason` is the cause and the next step, without the last full stop. */
export function unreadable(name: string, reason: string, cause?: unknown): RollstitchError {
  return new RollstitchError('unreadable-input', `Cannot read ${name}: ${reason}.`, { cause });
}

/** The error for an image that its decoder refuses. */
export function damagedImage(name: string, kind: string, cause: unknown): RollstitchError {
  const reason = `the ${kind} is damaged, cut off or of a rare kind`;
  return unreadable(name, `${reason}. Copy it again, convert it to PNG, or leave it out`, cause);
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
