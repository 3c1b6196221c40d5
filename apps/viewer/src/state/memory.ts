// Brings a tab's work back after a reload.
import { effect, signal } from '@preact/signals';
import { amend, defaultJob, type Clip, type Job, type Settings, type Source } from '../job.ts';
import type { TrackedJob } from '../worker/tracks.ts';
import type { Caller } from './lane.ts';
import { saves } from './saving.ts';
import { clip, job, open, study } from './session.ts';
import { shelve, unshelve } from './shelf.ts';
import { servedSource } from './sources.ts';
import { recall } from './stages.ts';
import { mode, type Mode } from './view.ts';

/** What is small enough to be written at every change. */
interface Note {
  /** The fingerprints of the open files, and of those that the server had. */
  readonly files: string;
  readonly served?: string;
  readonly settings: Settings;
  readonly mode: Mode;
}

type ShelvedStudy = Omit<TrackedJob, 'clip'> & Pick<Note, 'files'>;

/** Another build may mean other things by the same data. Each has its own address. */
const NOTE_KEY = import.meta.url;
/** A copy of more would take too long, and too much of the disk. */
const MOST_SHELVED_BYTES = 500e6;

const shelvedClip = signal<Clip | undefined>(undefined);
let served: string | undefined;

/** Opens what was open before a reload, or else the files named on the command line, and keeps notes from then on. */
export function resume(): void {
  const note = readNote();
  let shelvedStudy: ShelvedStudy | undefined;
  let isShelved = false;

  const find = async (caller: Caller): Promise<Source | undefined> => {
    const given = await servedSource(caller);
    served = given && fingerprintOf(given);
    if (!note || note.served !== served) return given;
    shelvedStudy = await unshelve<ShelvedStudy>('study');
    const shelved = await unshelve<Source>('source');
    isShelved = shelved !== undefined && fingerprintOf(shelved) === note.files;
    return isShelved ? shelved : given;
  };
  const plan = (opened: Clip): Job => {
    if (fingerprintOf(opened) !== note?.files) return defaultJob(opened);
    if (isShelved) shelvedClip.value = opened;
    if (shelvedStudy?.files === note.files) recall({ ...shelvedStudy, clip: opened });
    mode.value = note.mode;
    return amend(defaultJob(opened), note.settings);
  };
  open(find, plan);
  keepNotes();
}

function keepNotes(): void {
  effect(() => {
    if (!job.value) return;
    const { clip: open, settings } = job.value;
    writeNote({ files: fingerprintOf(open), served, settings, mode: mode.value });
  });
  effect(() => {
    const open = clip.value;
    if (!open || open === shelvedClip.peek()) return;
    const { files, argument, isSample, server, motionFile } = open;
    const isWanted =
      fingerprintOf(open) !== served && files.reduce((sum, { size }) => sum + size, 0) <= MOST_SHELVED_BYTES;
    void shelve('source', isWanted ? { files, argument, isSample, server, motionFile } : undefined).then((isKept) => {
      if (isKept && isWanted) shelvedClip.value = open;
    });
  });
  effect(() => {
    if (!study.value) return;
    const { clip: open, ...found } = study.value;
    void shelve('study', { ...found, files: fingerprintOf(open) });
  });
  addEventListener('beforeunload', (event) => {
    const wouldReturn = !clip.value || fingerprintOf(clip.value) === served || clip.value === shelvedClip.value;
    if (!wouldReturn || saves.value.length > 0) event.preventDefault();
  });
}

function fingerprintOf({ files, motionFile }: Source): string {
  return JSON.stringify([...files, motionFile].map((file) => [file?.name, file?.size, file?.lastModified]));
}

// A browser may forbid storage, or have none left. The work then goes on without.
function readNote(): Note | undefined {
  try {
    return (JSON.parse(sessionStorage.getItem(NOTE_KEY) ?? 'null') as Note | null) ?? undefined;
  } catch {
    return undefined;
  }
}

function writeNote(note: Note): void {
  try {
    sessionStorage.setItem(NOTE_KEY, JSON.stringify(note));
  } catch {
    shelvedClip.value = undefined;
  }
}
