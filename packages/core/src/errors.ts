/** What went wrong, for programs. `invalid-option` is the caller's mistake; the others lie in the input or output. */
export type ErrorCode =
  | 'invalid-option'
  | 'unreadable-input'
  | 'unwritable-output'
  | 'limit-exceeded'
  | 'too-few-frames'
  | 'too-few-matches'
  | 'runaway-canvas';

/** A failure that a user can act on. Its message names the file, pair or option, the cause and the next step. */
export class RollstitchError extends Error {
  override readonly name = 'RollstitchError';
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}

/** The error for an option's value, worded alike everywhere: what was expected, for which option, what came. */
export function invalidOption(option: string, expected: string, received: unknown): RollstitchError {
  const shown = typeof received === 'string' ? JSON.stringify(received) : String(received);
  return new RollstitchError('invalid-option', `Expected ${expected} for ${option}, but got ${shown}.`);
}

/** Throws `invalid-option` unless `value` is a number from `least` to `most`. */
export function checkRange(option: string, value: number, least: number, most = Infinity): void {
  if (typeof value === 'number' && value >= least && value <= most) return;
  throw invalidOption(option, most === Infinity ? `at least ${least}` : `a number from ${least} to ${most}`, value);
}

/** Throws `invalid-option` unless `value` is a whole number from `least` to `most`. */
export function checkWhole(option: string, value: number, least: number, most = Infinity): void {
  checkRange(option, value, least, most);
  if (!Number.isInteger(value)) throw invalidOption(option, 'a whole number', value);
}

/** Throws `invalid-option` unless `value` is one of `choices`. */
export function checkChoice(option: string, value: string, choices: readonly string[]): void {
  if (!choices.includes(value)) throw invalidOption(option, `one of ${choices.join(', ')}`, value);
}
