import { invalidOption } from '@rollstitch/core';
import { accessSync, constants, existsSync, readdirSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { unwritable } from '../shared/errors.ts';
import { hasImageExtension } from '../shared/file-names.ts';
import { imageFormatOf, videoFormatOf } from './output-formats.ts';
import { writeFailure } from './system-errors.ts';

/** What may and may not be replaced. */
export interface Overwriting {
  /** Whether an existing output is replaced. Default false. */
  readonly force?: boolean;
  /** Files that are never replaced, as `listInputs` gives them. Those that the frames came from are always safe. */
  readonly inputs?: readonly string[];
}

/** Options of {@link checkOutput}. */
export interface CheckOutputOptions extends Overwriting {
  /** A `file` may have any extension. */
  readonly kind: 'video' | 'image' | 'file' | 'folder';
}

/**
 * Throws, before any work is done, if an output could not be written: an unknown extension, a missing or read-only
 * folder, an input, or without `force` a file that exists or a folder that is not empty. It writes nothing.
 *
 * @example
 * checkOutput('pano.jpg', { kind: 'image', inputs: await listInputs('photos/') });
 */
export function checkOutput(path: string, { kind, force = false, inputs = [] }: CheckOutputOptions): void {
  if (kind === 'folder') return checkEmptyFolder(path, { force, inputs });
  if (kind !== 'file') (kind === 'video' ? videoFormatOf : imageFormatOf)(path);
  checkFile(path, force, identitiesOf(inputs));
  try {
    if (!statSync(dirname(path)).isDirectory())
      throw unwritable(path, `${dirname(path)} is not a folder. Check the path`);
    accessSync(dirname(path), constants.W_OK);
  } catch (error) {
    throw writeFailure(path, error);
  }
}

/** What tells files apart, whatever links or letter case lead to them. */
export function identitiesOf(paths: readonly string[]): Set<string> {
  const found = paths.map((path) => statSync(path, { bigint: true, throwIfNoEntry: false }));
  return new Set(found.flatMap((stats) => (stats ? [`${stats.dev}:${stats.ino}`] : [])));
}

/** Throws unless a path is free, or holds a file that may be replaced. */
export function checkFile(path: string, force: boolean, inputs: ReadonlySet<string>): void {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (/[/\\]$/.test(path) || (stats && !stats.isFile())) {
      throw unwritable(path, 'it is a folder or a device. Give the name of a file');
    }
    if (!stats) return;
    if (isAmong(path, inputs))
      throw unwritable(path, 'it is an input, which is never overwritten. Choose another name');
    if (!force) throw unwritable(path, 'it exists already. Choose another name, or replace it with `force`');
    accessSync(path, constants.W_OK);
  } catch (error) {
    throw writeFailure(path, error);
  }
}

/** Throws unless a folder can be written into, or be created. Returns it, or the nearest above it that exists. */
export function checkFolder(path: string): string {
  if (path === '') throw invalidOption('the output folder', 'a path', path);
  let nearest = resolve(path);
  while (!existsSync(nearest) && nearest !== dirname(nearest)) nearest = dirname(nearest);
  try {
    if (!statSync(nearest).isDirectory())
      throw unwritable(path, `${nearest} is a file, not a folder. Choose another name`);
    accessSync(nearest, constants.W_OK);
    return nearest;
  } catch (error) {
    throw writeFailure(path, error);
  }
}

/** Throws if a folder holds input images: results beside them would replace them, or be read with them next time. */
export function checkApartFromImages(folder: string, inputs: readonly string[]): void {
  const identity = identitiesOf([folder]);
  const parents = new Set(inputs.filter(hasImageExtension).map((input) => dirname(input)));
  for (const parent of parents) {
    if (!isAmong(parent, identity)) continue;
    throw unwritable(folder, 'it holds the input images, which are never overwritten. Choose another folder');
  }
}

function checkEmptyFolder(path: string, { force, inputs }: Required<Overwriting>): void {
  if (checkFolder(path) !== resolve(path)) return;
  checkApartFromImages(path, inputs);
  if (force || readdirSync(path).every((name) => name.startsWith('.'))) return;
  throw unwritable(path, 'the folder exists and is not empty. Choose another, or write into it with `force`');
}

function isAmong(path: string, identities: ReadonlySet<string>): boolean {
  return [...identitiesOf([path])].some((identity) => identities.has(identity));
}
