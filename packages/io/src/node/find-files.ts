import { invalidOption, type Reporting } from '@rollstitch/core';
import { fileTypeFromFile } from 'file-type';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { chooseFiles, type Candidate, type Choice } from '../shared/choose-files.ts';
import { listNames, unreadable } from '../shared/errors.ts';
import { kindOf, type FileKind } from '../shared/file-kinds.ts';
import { isClutter, naturalOrder } from '../shared/file-names.ts';
import { readFailure } from './system-errors.ts';

/** A video, a folder, a pattern such as `shots/*.jpg`, or a list of images, folders and patterns. */
export type Input = string | readonly string[];

/**
 * The files that an input stands for: one video, or images in the order in which they are read.
 *
 * @example
 * await listInputs('photos/'); // ['photos/f9.jpg', 'photos/f10.jpg']
 */
export async function listInputs(input: Input): Promise<string[]> {
  return (await findFiles(input, {})).files.map((file) => file.name);
}

/** The footage that an input stands for, and what to call it in messages. */
export async function findFiles(input: Input, reporting: Reporting): Promise<Choice<Candidate> & { name: string }> {
  const entries = typeof input === 'string' ? [input] : undoShellOrder(input);
  if (entries.length === 0 || entries.includes('')) throw invalidOption('input', 'a video, a folder or images', '');
  const paths = (await Promise.all(entries.map(expand))).flat();
  const name = listNames(entries);
  const candidates: Candidate[] = [];
  for (const path of paths) candidates.push({ name: path, kind: await sniff(path) });
  return { name, ...chooseFiles(name, candidates, reporting) };
}

/** Tells a file's kind by its content. */
export async function sniff(path: string): Promise<FileKind> {
  try {
    return kindOf(statSync(path).size, await fileTypeFromFile(path));
  } catch (error) {
    throw readFailure(path, error);
  }
}

/** A shell expands `f*.png` to f1, f10, f2. Such a list is put in natural order; any other order is the user's own. */
function undoShellOrder(paths: readonly string[]): readonly string[] {
  if (paths.length < 2 || paths.some((path) => dirname(path) !== dirname(paths[0]))) return paths;
  const rises = (order: (a: string, b: string) => number): boolean =>
    paths.every((path, i) => i === 0 || order(paths[i - 1], path) < 0);
  const isAlphabetical =
    rises((a, b) => (a < b ? -1 : 1)) ||
    [false, true].some((ignorePunctuation) => rises(new Intl.Collator('en', { ignorePunctuation }).compare));
  return isAlphabetical ? paths.toSorted(naturalOrder) : paths;
}

/** A path that exists is taken as it is, so brackets in names never count as a pattern. */
async function expand(entry: string): Promise<string[]> {
  try {
    if (!existsSync(entry) && /[*?[{]/.test(entry)) return await matchPattern(entry);
    const stats = statSync(entry);
    if (stats.isFile()) return [entry];
    if (!stats.isDirectory())
      throw unreadable(entry, 'it is a pipe or device, which cannot be read twice. Give a file');
    return tidy(readdirSync(entry).map((name) => join(entry, name)));
  } catch (error) {
    throw readFailure(entry, error);
  }
}

async function matchPattern(pattern: string): Promise<string[]> {
  const { glob } = await import('tinyglobby');
  const parts = pattern.split(sep === '/' ? '/' : /[\\/]/);
  const folderOf = (count: number): string => parts.slice(0, count).join('/') + (count > 0 ? '/' : '');
  const literalParts = parts.findLastIndex((_, count) => count === 0 || existsSync(folderOf(count)));
  const folder = folderOf(literalParts);
  const options = { cwd: folder || '.', caseSensitiveMatch: false, expandDirectories: false };
  const matches = await glob(parts.slice(literalParts).join('/'), options);
  if (matches.length === 0) throw unreadable(pattern, 'no file has or matches that name. Check the path');
  return tidy(matches.map((match) => join(folder, match)));
}

function tidy(paths: readonly string[]): string[] {
  return paths
    .filter((path) => !isClutter(path) && statSync(path, { throwIfNoEntry: false })?.isFile())
    .sort(naturalOrder);
}
