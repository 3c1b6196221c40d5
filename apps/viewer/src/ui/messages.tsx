import { CircleAlert, X } from 'lucide-preact';
import type { JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import type { Activity } from '../state/activity.ts';
import { frameDetail, ranking, rivalPanorama, seamDuel, wholePanorama } from '../state/details.ts';
import { notice } from '../state/notices.ts';
import { playback, PLAYING } from '../state/player.ts';
import { saves } from '../state/saving.ts';
import { cancel, making, opening } from '../state/session.ts';
import { isPlaying, mode, tool } from '../state/view.ts';

/** A panorama has three stages: matching, aligning and blending. Steps that are not listed belong to the second. */
const STAGES = [0, 1, 2];
const STAGE_OF_STEP: Readonly<Record<string, number>> = { reading: 0, tracking: 0, matching: 0, blending: 2 };

/** Work for the current view. */
const DETAILS = [rivalPanorama, seamDuel, ranking, wholePanorama, frameDetail, playback].map(
  ({ activity }) => activity,
);

/** What is running and what went wrong, floating over the picture. */
export function Messages(): JSX.Element {
  const main = [opening, making].find(({ progress }) => progress.value);
  const detail = DETAILS.find(({ progress }) => progress.value && progress.value.step !== PLAYING);
  return (
    <div class="messages">
      {notice.value && (
        <div class={`card notice ${notice.value.kind}`} role="alert">
          <CircleAlert />
          <p>{notice.value.text}</p>
          <button class="button quiet square" aria-label="Dismiss" onClick={() => (notice.value = undefined)}>
            <X />
          </button>
        </div>
      )}
      {main && <Running activity={main} byStage={main === making && mode.value !== 'video'} onCancel={cancel} />}
      {!main && detail && <Running activity={detail} onCancel={leaveDetails} />}
      {saves.value.map(({ name, activity }) => (
        <Running key={activity} activity={activity} saved={name} onCancel={() => activity.cancel()} />
      ))}
    </div>
  );
}

function leaveDetails(): void {
  DETAILS.forEach((activity) => activity.cancel());
  [isPlaying.value, tool.value] = [false, 'explore'];
  if (mode.value !== 'video') mode.value = 'panorama';
}

interface RunningProps {
  readonly activity: Activity;
  readonly byStage?: boolean;
  /** The name of a file that is being saved. Escape leaves such work alone. */
  readonly saved?: string;
  readonly onCancel: () => void;
}

function Running({ activity, byStage, saved, onCancel }: RunningProps): JSX.Element {
  useEffect(() => {
    // An open dialog or menu has the first claim on Escape.
    const listener = ({ key }: KeyboardEvent): void => {
      if (key === 'Escape' && !saved && !document.querySelector('dialog[open], :popover-open')) onCancel();
    };
    addEventListener('keydown', listener);
    return () => removeEventListener('keydown', listener);
  }, [onCancel]);

  const { step = '', done = 0, total = 1 } = activity.progress.value ?? {};
  const current = STAGE_OF_STEP[step] ?? 1;
  const share = done / total;
  const bars = byStage ? STAGES.map((stage) => (stage === current ? share : Number(stage < current))) : [share];
  return (
    <div class="card running">
      <span class="step" role="status">
        {saved ? `Saving ${saved}` : `${step}…`}
      </span>
      <span class="figure">{done > 0 && `${Math.round(100 * share)}%`}</span>
      <div class="bars" role="progressbar" aria-label={step} aria-valuenow={Math.round(100 * share)}>
        {bars.map((filled, stage) => (
          <i key={stage} style={{ '--filled': filled }} />
        ))}
      </div>
      <button class="button" onClick={onCancel}>
        Cancel
      </button>
    </div>
  );
}
