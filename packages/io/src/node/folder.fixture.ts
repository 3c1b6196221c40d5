import { mkdirSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { lastValueFrom, toArray } from 'rxjs';
import type { ReadOptions } from '../shared/read-options.ts';
import { readFrames } from './read-frames.ts';

const root = mkdtempSync(join(tmpdir(), 'rollstitch-io-'));
afterAll(() => rmSync(root, { recursive: true }));

/** A new, empty folder. */
export function newFolder(name = 'files'): string {
  const folder = join(mkdtempSync(join(root, 'test-')), name);
  mkdirSync(folder);
  return folder;
}

/** A path in a new folder. */
export const newPath = (name: string): string => join(newFolder(), name);

/** Everything in a folder, hidden or not. */
export const contentsOf = (folder: string): string[] => readdirSync(folder).sort();

/** All frames of an input, and the warnings so far. */
export async function read(input: string | string[], options: ReadOptions = {}) {
  const warnings: string[] = [];
  const onWarning = (message: string) => warnings.push(message);
  return { frames: await lastValueFrom(readFrames(input, { ...options, onWarning }).pipe(toArray())), warnings };
}

/** Matches a RollstitchError whose message matches. */
export const failure = (code: string, message: RegExp) =>
  expect.objectContaining({ name: 'RollstitchError', code, message: expect.stringMatching(message) });
