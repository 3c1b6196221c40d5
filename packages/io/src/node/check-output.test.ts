import { linkSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { checkOutput } from './check-output.ts';
import { contentsOf, failure, newFolder } from './folder.fixture.ts';
import { writeFailure } from './system-errors.ts';
import { writeFiles } from './write-files.ts';

describe('checkOutput', () => {
  const folder = newFolder();
  const at = (name) => join(folder, name);
  writeFileSync(at('in.jpg'), Buffer.of(0xff, 0xd8, 0xff));
  writeFileSync(at('old.mp4'), 'earlier');
  symlinkSync(at('in.jpg'), at('soft.jpg'));
  linkSync(at('in.jpg'), at('hard.jpg'));
  mkdirSync(at('empty.png'));
  const inputs = [at('in.jpg')];

  it.each([
    ['new.JPG', 'image', false],
    ['old.mp4', 'video', true],
    ['empty.png', 'folder', false],
    ['new/deeper/', 'folder', false],
  ])('accepts %s as %s, and writes nothing', (name, kind, force) => {
    const before = contentsOf(folder);
    checkOutput(at(name), { kind, force, inputs });
    expect(contentsOf(folder)).toEqual(before);
  });

  it.each([
    ['old.mp4', 'video', false, /exists already/],
    ['soft.jpg', 'image', true, /is an input/],
    ['hard.jpg', 'image', true, /is an input/],
    ['empty.png', 'image', true, /is a folder/],
    ['missing/a.png', 'image', true, /its folder does not exist/],
    ['old.mp4/a.png', 'image', true, /not a folder/],
    ['old.mp4/frames', 'folder', true, /not a folder/],
    ['.', 'folder', true, /holds the input images/],
  ])('refuses %s as %s', (name, kind, force, message) => {
    expect(() => checkOutput(at(name), { kind, force, inputs })).toThrow(failure('unwritable-output', message));
  });

  it('wants force for a folder that is not empty', () => {
    expect(() => checkOutput(folder, { kind: 'folder' })).toThrow(failure('unwritable-output', /not empty.*force/));
    expect(() => checkOutput(folder, { kind: 'folder', force: true })).not.toThrow();
  });

  it('refuses an empty name', () => {
    expect(() => checkOutput('', { kind: 'folder' })).toThrow(failure('invalid-option', /a path/));
  });

  it('lists the extensions that it knows', () => {
    expect(() => checkOutput('a.gif', { kind: 'video' })).toThrow(failure('invalid-option', /\.mp4.*\.webm.*a\.gif/));
  });
});

describe('writeFiles', () => {
  it('writes all files or none', async () => {
    const folder = newFolder();
    await writeFiles(folder, { 'a.txt': 'one', 'plots/b.bin': Uint8Array.of(2) });
    await expect(writeFiles(folder, { 'c.txt': 'three', 'a.txt': 'four' })).rejects.toEqual(
      failure('unwritable-output', /a\.txt: it exists/),
    );
    expect(contentsOf(folder)).toEqual(['a.txt', 'plots']);
    expect([readFileSync(join(folder, 'a.txt'), 'utf8'), ...readFileSync(join(folder, 'plots/b.bin'))]).toEqual([
      'one',
      2,
    ]);
  });

  it('stays inside its folder', async () => {
    await expect(writeFiles(newFolder(), { '../a.txt': '' })).rejects.toEqual(
      failure('invalid-option', /names inside/),
    );
  });
});

it('words a full disk', () => {
  expect(writeFailure('a.mp4', { code: 'ENOSPC' }).message).toMatch(/^Cannot write a\.mp4: the disk is full/);
});
