import { mkdirSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { findFiles, listInputs } from './find-files.ts';
import { failure, newFolder } from './folder.fixture.ts';

const JPEG = Buffer.of(0xff, 0xd8, 0xff, 0xe0);
const TIFF = Buffer.from('II*\0');
const MP4 = Buffer.from('\0\0\0\x10ftypmp42\0\0\0\0');
const JUNK = Buffer.of(0, 5, 22, 7);

function folderOf(files: Record<string, Buffer>, name?: string) {
  const folder = newFolder(name);
  for (const [file, content] of Object.entries(files)) writeFileSync(join(folder, file), content);
  return folder;
}

const namesIn = async (input) => (await listInputs(input)).map((path) => basename(path));

it('takes a folder in natural order, without its clutter', async () => {
  const clutter = {
    '.DS_Store': JUNK,
    '._f9.jpg': JUNK,
    'Thumbs.db': JUNK,
    'f9.xmp': JUNK,
    'f9.THM': JPEG,
    'f9_thumb.jpg': JPEG,
  };
  const folder = folderOf(
    { 'f10.JPG': JPEG, 'f9.jpg': JPEG, 'F11 é (1).jpeg': JPEG, ...clutter },
    'Ünï 写真 [a] $x %d',
  );
  mkdirSync(join(folder, 'edits.jpg'));
  const warnings = [];
  const { files } = await findFiles(folder, { onWarning: (message) => warnings.push(message) });
  expect(warnings).toEqual([]);
  expect(files.map(({ name }) => basename(name))).toEqual(['f9.jpg', 'f10.JPG', 'F11 é (1).jpeg']);
});

it('takes photos that only have a thumb in their names', async () => {
  expect(await namesIn(folderOf({ 'Toms Thumb 1.jpg': JPEG, 'Toms Thumb 2.jpg': JPEG }))).toHaveLength(2);
});

it('says which raw files and Live Photo videos it leaves out', async () => {
  const warnings = [];
  const folder = folderOf({ '1.jpg': JPEG, '1.mov': MP4, '2.jpg': JPEG, '2.NEF': TIFF });
  const { files } = await findFiles(folder, { onWarning: (message) => warnings.push(message) });
  expect(files).toHaveLength(2);
  expect(warnings).toEqual([expect.stringMatching(/left out .*1\.mov, .*2\.NEF/)]);
});

it("takes a folder's one video rather than its poster", async () => {
  expect(await namesIn(folderOf({ 'clip.mp4': MP4, 'clip.jpg': JPEG, 'clip.srt': JUNK }))).toEqual(['clip.mp4']);
});

it('expands a pattern in any letter case, also below a folder with brackets', async () => {
  const folder = folderOf({ 'f10.jpg': JPEG, 'f9.JPG': JPEG, 'g1.jpg': JPEG }, 'day [1]');
  expect(await listInputs(join(folder, 'f*.jpg'))).toEqual([join(folder, 'f9.JPG'), join(folder, 'f10.jpg')]);
});

it("mends a shell's order of files, and keeps the user's own", async () => {
  const folder = folderOf({ 'f1.jpg': JPEG, 'f2.jpg': JPEG, 'f10.jpg': JPEG });
  const listed = (...names) => namesIn(names.map((name) => join(folder, name)));
  expect(await listed('f1.jpg', 'f10.jpg', 'f2.jpg')).toEqual(['f1.jpg', 'f2.jpg', 'f10.jpg']);
  expect(await listed('f2.jpg', 'f1.jpg', 'f10.jpg')).toEqual(['f2.jpg', 'f1.jpg', 'f10.jpg']);
});

it.each([
  [{}, '', /files: no image or video is there/],
  [{ 'a.mp4': MP4, 'b.mp4': MP4 }, '', /2 videos\. Give one at a time, such as .*a\.mp4/],
  [{ 'a.dng': TIFF }, 'a.dng', /raw files are not supported/],
  [{ '1.jpg': JPEG, '2.jpg': JUNK, '3.jpg': JPEG }, '', /2\.jpg: its content is not an image/],
  [{ '1.jpg': JPEG }, '*.png', /\*\.png: no file has or matches/],
])('refuses case %#', async (files, entry, message) => {
  await expect(listInputs(join(folderOf(files), entry))).rejects.toEqual(failure('unreadable-input', message));
});
