// The ways in which files arrive.
import { RollstitchError } from '@rollstitch/core';
import type { Source } from '../job.ts';
import type { Caller } from './lane.ts';

/** What `rollstitch view` says of its inputs. The copy in `public/` lists none. */
interface ServedInputs {
  readonly argument?: string;
  readonly files: readonly ServedFile[];
  readonly motion?: ServedFile;
}

interface ServedFile {
  readonly name: string;
  readonly url: string;
}

/** The files of a file dialog. Of a folder they are its own and not its subfolders', as on the command line. */
export function chosenSource(files: readonly File[]): Source {
  const [folder] = files[0].webkitRelativePath.split('/');
  if (!folder) return withMotionFile(files);
  return { files: files.filter((file) => file.webkitRelativePath.split('/').length === 2), argument: folder };
}

/** The files and folders of a drop. It must be called during the event, after which the browser forgets them. */
export async function droppedSource({ files, items }: DataTransfer): Promise<Source> {
  const entries = [...items].filter(({ kind }) => kind === 'file').map((item) => item.webkitGetAsEntry());
  const lists = [...files].map(async (file, i) => {
    const entry = entries[i];
    return entry?.isDirectory ? filesIn(entry as FileSystemDirectoryEntry) : [file];
  });
  const argument = entries.length === 1 && entries[0]?.isDirectory ? entries[0].name : undefined;
  const all = (await Promise.all(lists)).flat();
  return argument === undefined ? withMotionFile(all) : { files: all, argument };
}

/** The files named on the command line, if any were. */
export async function servedSource({ signal, onNews }: Caller): Promise<Source | undefined> {
  const listing = (await (await fetch('inputs.json', { signal })).json()) as ServedInputs;
  const files: File[] = [];
  for (const listed of listing.files) {
    onNews?.({ progress: { step: 'opening', done: files.length, total: listing.files.length } });
    files.push(await fetchFile(listed, signal));
  }
  const motionFile = listing.motion && (await fetchFile(listing.motion, signal));
  return files.length > 0 ? { files, motionFile, argument: listing.argument, server: document.baseURI } : undefined;
}

async function fetchFile({ name, url }: ServedFile, signal: AbortSignal): Promise<File> {
  const response = await fetch(url, { signal });
  if (!response.ok) throw new RollstitchError('unreadable-input', `${name} was moved or deleted. Drop it here.`);
  const lastModified = Date.parse(response.headers.get('Last-Modified') ?? '');
  return new File([await response.blob()], name, { lastModified });
}

/** A JSON file is a motion file if it comes alone or with one video. Among photos it is some program's sidecar. */
function withMotionFile(files: readonly File[]): Source {
  const motionFile = files.length <= 2 ? files.find(({ name }) => /\.json$/i.test(name)) : undefined;
  return { files: files.filter((file) => file !== motionFile), motionFile };
}

async function filesIn(folder: FileSystemDirectoryEntry): Promise<File[]> {
  const reader = folder.createReader();
  const files: Promise<File>[] = [];
  // A reader gives its entries in batches, and then an empty one.
  for (;;) {
    const entries = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
    if (entries.length === 0) return Promise.all(files);
    for (const entry of entries.filter(({ isFile }) => isFile) as FileSystemFileEntry[]) {
      files.push(new Promise((resolve, reject) => entry.file(resolve, reject)));
    }
  }
}
