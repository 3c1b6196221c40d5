// The clip that is open, its settings, and what has been made of it.
// Work that fails or is cancelled falls back on the last settings that worked.
import { batch, computed, signal } from '@preact/signals';
import { amend, defaultJob, keyOf, type Clip, type Job, type Settings, type Source, type Stage } from '../job.ts';
import type { Stitched } from '../results.ts';
import type { MethodInfo } from '../worker/footage.ts';
import type { TrackedJob } from '../worker/tracks.ts';
import { Activity } from './activity.ts';
import { listening, preview, shifts } from './glimpses.ts';
import { LANES, type Caller } from './lane.ts';
import { explain, notice, showError } from './notices.ts';
import { stitchedOf, studyOf } from './stages.ts';

/** A panorama and the job that made it. */
export interface Result extends TrackedJob {
  readonly panorama: Stitched;
}

/** `study` and `result` are the latest for the job's clip, and may be of earlier settings. */
interface Work {
  readonly job: Job;
  readonly study?: TrackedJob;
  readonly result?: Result;
}

const work = signal<Work | undefined>(undefined);
/** The last state in which something worked. */
let settled: Work | undefined;
let runningKey: string | undefined;
let wantsPanorama = true;
let clipCount = 0;

/** Reading a source's headers. What is open stays until that has succeeded. */
export const opening = new Activity();

/** Analysing the clip, and making the panorama. */
export const making = new Activity();

/** The methods to choose from, known once a clip is open. */
export const methods = signal<readonly MethodInfo[]>([]);

/** What the controls show. */
export const job = computed(() => work.value?.job);

/** The open clip. */
export const clip = computed(() => job.value?.clip);

/** The matches and the camera's motion, if they are those of the current settings. */
export const study = computed(() => ifCurrent(work.value?.study, 'analyze'));

/** The camera's motion and readout. The last stays in view while the next is worked out. */
export const analysis = computed(() => work.value?.study?.analysis);

/** Whether the frames follow each other in time, so that they can be played. */
export const isSequence = computed(() => clip.value?.kind === 'video' || analysis.value !== undefined);

/** The panorama of the current settings, or while that is being made, the one before. */
export const result = computed(() =>
  making.progress.value ? work.value?.result : ifCurrent(work.value?.result, 'stitch'),
);

/** The same, but only once it is that of the current settings. */
export const finalResult = computed(() => ifCurrent(work.value?.result, 'stitch'));

/** Why the work stopped short, when there was nothing to fall back on. */
export const failure = signal<string | undefined>(undefined);

/** Opens the files that `find` gives, if any, and starts on the job that `plan` makes of them. */
export function open(
  find: (caller: Caller) => Source | undefined | Promise<Source | undefined>,
  plan: (opened: Clip) => Job = defaultJob,
): void {
  notice.value = undefined;
  if (!job.value) preview.value = undefined;
  const read = async (activity: Required<Caller>): Promise<void> => {
    const caller = listening(activity);
    const source = await find(caller);
    if (!source) return;
    const opened = await LANES.opening.call('openClip', { ...source, id: ++clipCount }, caller);
    methods.value = await LANES.opening.call('listMethods', undefined, caller);
    batch(() => {
      preview.value = undefined;
      work.value = { job: plan(opened) };
      advance();
    });
  };
  opening.start('opening', read, showError);
}

/** Opens a clip of the simulator's. */
export function openSample(): void {
  open((caller) => LANES.opening.call('renderSample', undefined, caller));
}

/** Takes the camera's motion from a file from now on, or with none from the clip again. */
export function openMotion(motionFile: File | undefined): void {
  const current = job.value;
  if (current)
    open(
      () => ({ ...current.clip, motionFile }),
      (reopened) => ({ ...current, clip: reopened }),
    );
}

/** Opens what a user brought. A motion file alone is for the clip that is open. */
export function openBrought(source: Source): void {
  if (source.files.length > 0 || !source.motionFile) return open(() => source);
  if (job.value) return openMotion(source.motionFile);
  notice.value = {
    kind: 'error',
    text: `Open the clip that ${source.motionFile.name} belongs to first, or both together.`,
  };
}

/** Changes settings, and repeats the stages that depend on them. */
export function change(changes: Partial<Settings>): void {
  batch(() => {
    notice.value = undefined;
    if (work.value) work.value = { ...work.value, job: amend(work.value.job, changes) };
    advance();
  });
}

/** Says whether a panorama is to be seen. None is made for those who only watch the video. */
export function needPanorama(isNeeded: boolean): void {
  if (wantsPanorama === isNeeded) return;
  wantsPanorama = isNeeded;
  // An analysis that was cancelled, as of a long clip that is yet to be trimmed, is not started by looking at the clip.
  if (study.value) advance();
}

/** Stops opening, analysing and stitching. */
export function cancel(): void {
  batch(() => {
    opening.cancel();
    making.cancel();
    runningKey = undefined;
    if (settled?.job.clip === clip.value) work.value = settled;
  });
}

/** A study's job, or one like it, for a worker. A result's pixels stay behind. */
export function jobOf({ clip, settings, tracks, analysis }: TrackedJob, changes: Partial<Settings> = {}): TrackedJob {
  return { ...amend({ clip, settings }, changes), tracks, analysis };
}

function ifCurrent<Made extends Job>(made: Made | undefined, stage: Stage): Made | undefined {
  return made && job.value && keyOf(made, stage) === keyOf(job.value, stage) ? made : undefined;
}

/** Starts the next stage that the job lacks, unless that is the one running. */
function advance(): void {
  const [current, studied] = [job.value, study.value];
  if (!current) return;
  const stage = !studied ? 'analyze' : wantsPanorama && !finalResult.value ? 'stitch' : undefined;
  const key = stage && keyOf(current, stage);
  if (key && key === runningKey) return;
  runningKey = key;
  failure.value = undefined;
  if (!stage) {
    settled = work.value;
    return making.drop();
  }
  const run = async (activity: Required<Caller>): Promise<void> => {
    const caller = listening(activity, current.clip);
    const made = studied ? await stitch(jobOf(studied, current.settings), caller) : await analyse(current, caller);
    caller.signal.throwIfAborted();
    batch(() => {
      work.value = { job: current, ...work.value, ...made };
      // A video that makes no panorama is still of use.
      if (analysis.value && settled?.job.clip !== current.clip) settled = work.value;
      advance();
    });
  };
  making.start(studied ? 'aligning' : 'reading', run, fail);
}

async function analyse(current: Job, caller: Caller): Promise<Partial<Work>> {
  shifts.value = [];
  return { study: await studyOf(current, caller) };
}

async function stitch(tracked: TrackedJob, caller: Caller): Promise<Partial<Work>> {
  const panorama = await stitchedOf({ ...tracked, withPreview: !work.value?.result }, caller);
  return { result: { ...tracked, panorama } };
}

function fail(error: unknown): void {
  batch(() => {
    runningKey = undefined;
    if (settled && job.value && keyOf(settled.job, 'stitch') !== keyOf(job.value, 'stitch')) {
      work.value = settled;
      showError(error);
    } else failure.value = explain(error);
  });
}
