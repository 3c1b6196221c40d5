import { openBrought } from '../state/session.ts';
import { chosenSource } from '../state/sources.ts';

/** Shows the browser's file dialog and opens what is chosen. Files are known by their content, so any may be. */
export function chooseFiles(what: 'files' | 'folder' | 'motion'): void {
  const input = document.createElement('input');
  Object.assign(input, { type: 'file', multiple: what !== 'motion', webkitdirectory: what === 'folder' });
  if (what === 'motion') input.accept = '.json';
  input.addEventListener('change', () => {
    const files = [...(input.files ?? [])];
    if (files.length > 0) openBrought(chosenSource(files));
  });
  input.click();
}
