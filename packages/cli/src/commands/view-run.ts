import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { RollstitchError } from '@rollstitch/core';
import { listInputs } from '@rollstitch/io';
import type { Run } from '../command.ts';
import { readUserFile } from '../user-file.ts';
import { serveViewer } from './view-server.ts';
import type { ViewFlags } from './view.ts';

/** The bundler puts the built app here. */
const APP_FOLDER = fileURLToPath(new URL('./viewer/', import.meta.url));

const OPENERS: Partial<Record<NodeJS.Platform, string>> = { darwin: 'open', win32: 'explorer.exe' };

/** Serves the viewer until the command is stopped. */
export const run: Run<ViewFlags> = async (inputs, { motion, port, open }, { announce, signal }) => {
  const files = inputs.length > 0 ? await listInputs(inputs) : [];
  if (motion !== undefined) {
    if (files.length === 0) throw new RollstitchError('invalid-option', '--motion needs its clip. Name that too.');
    await readUserFile(motion);
  }
  const argument = inputs.length === 1 ? inputs[0] : undefined;
  const { url, close } = await serveViewer({ appFolder: APP_FOLDER, files, argument, motion, port });
  announce({ lines: [url], summary: 'The viewer is running. Press Ctrl-C to stop it.', report: { url } });
  if (open && process.stdout.isTTY) openBrowser(url);
  if (!signal.aborted) await once(signal, 'abort');
  await close();
  return undefined;
};

/** Without a desktop this does nothing, and the printed address is all that is needed. */
function openBrowser(url: string): void {
  spawn(OPENERS[process.platform] ?? 'xdg-open', [url], { detached: true, stdio: 'ignore' })
    .on('error', () => undefined)
    .unref();
}
