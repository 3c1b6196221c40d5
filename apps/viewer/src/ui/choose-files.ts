import { open } from '../state/session.ts';
import { chosenSource } from '../state/sources.ts';

/** Shows the browser's file dialog and opens what is chosen. Files are known by their content, so any may be. */
export function chooseFiles(what: 'files' | 'folder'): void {
  const input = document.createElement('input');
  Object.assign(input, { type: 'file', multiple: true, webkitdirectory: what === 'folder' });
  input.addEventListener('change', () => {
    const files = [...(input.files ?? [])];
    if (files.length > 0) open(() => chosenSource(files));
  });
  input.click();
}
