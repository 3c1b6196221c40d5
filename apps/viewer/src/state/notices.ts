import { signal } from '@preact/signals';

/** The library's options, as the controls are called. */
const CONTROLS: Readonly<Record<string, string>> = {
  readoutRatio: 'the readout',
  projection: 'the projection',
  exclude: '“Leave out”',
  pin: '“Pin”',
  level: 'turn',
  centre: 'centre',
  mask: 'the mask',
  stabilize: '“Stabilise”',
  from: 'the trim',
  to: 'the trim',
};

/** A name in backticks counts only as a word of its own: otherwise it is part of a file's name. */
const OPTION_NAME = /(?<=^| )`(\w+)`(?: (?:and|or) `to`)?(?=[.,]?(?: |$))/g;

/** Advice of the library's that is for the command line, and what the page says instead. */
const ADVICE: Readonly<Record<string, string>> = {
  'use the rollstitch command, which reads it': 'run “rollstitch view FILE”, which decodes it for the browser',
  ' For every panorama, write into a folder (in the library, set `all`).': '',
};

/** What went wrong last, or needs saying about a saved file. It stays until it is dismissed or new work starts. */
export const notice = signal<{ readonly kind: 'error' | 'warning'; readonly text: string } | undefined>(undefined);

/** A message of the library's, in the viewer's words. */
export function inViewerWords(message: string): string {
  const advised = Object.entries(ADVICE).reduce((text, [theirs, ours]) => text.replace(theirs, ours), message);
  return advised.replace(OPTION_NAME, (whole, option: string) =>
    Object.hasOwn(CONTROLS, option) ? CONTROLS[option] : whole,
  );
}

/** What to tell the user of an error. One from a worker has lost its class, but not its name. */
export function explain(error: unknown): string {
  const { name, message } = error instanceof Error ? error : new Error(String(error));
  if (name === 'RollstitchError') return inViewerWords(message);
  return `Unexpected failure: ${message}. Try again, or use the rollstitch command.`;
}

/** Shows an error. */
export function showError(error: unknown): void {
  notice.value = { kind: 'error', text: explain(error) };
}
