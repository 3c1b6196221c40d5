import type { JSX } from 'preact';
import type { Job } from '../job.ts';
import { nameOfFrame } from '../recipe/names.ts';
import { preview } from '../state/glimpses.ts';
import { peek, peekedFrame } from '../state/player.ts';
import { change, failure, isSequence, making, result } from '../state/session.ts';
import { isMasking, mode } from '../state/view.ts';
import { CompareView } from './compare-view.tsx';
import { Bitmap, Fitted } from './fitted.tsx';
import { FrameView } from './frame-view.tsx';
import { MaskView } from './mask-view.tsx';
import { PanoramaView, StabiliseInstead } from './panorama-view.tsx';
import { VideoView } from './video-view.tsx';

/** The picture: the chosen view, or what there is of it so far. */
export function Stage({ job }: { job: Job }): JSX.Element {
  return (
    <div class="stage" key={job.clip.id}>
      <View job={job} />
      <Peek job={job} />
    </div>
  );
}

/** The frame that is being worked on, and later the panorama as it grows. */
export function Preview(): JSX.Element | null {
  return preview.value ? <Bitmap bitmap={preview.value} name="Preview" class="preview" /> : null;
}

function View({ job }: { job: Job }): JSX.Element {
  const made = result.value;
  if (isMasking.value) return <MaskView job={job} />;
  if (mode.value === 'video') return <VideoView job={job} />;
  if (!made) return making.progress.value ? <Preview /> : <Stopped />;
  if (mode.value === 'compare') return <CompareView result={made} />;
  return mode.value === 'frame' ? <FrameView result={made} /> : <PanoramaView job={job} result={made} />;
}

/** The frame under the trim handle that is being moved. */
function Peek({ job: { clip } }: { job: Job }): JSX.Element | null {
  const { value: still } = peek.outcome.value;
  if (!still || peekedFrame.value === undefined) return null;
  return (
    <div class="peek">
      <Fitted size={still.before}>
        <Bitmap bitmap={still.before} name="Frame at the trim" />
      </Fitted>
      <div class="card caption first">
        <h2>{nameOfFrame(clip, still.index)}</h2>
        {clip.kind === 'video' && <p>{clip.frames[still.index].time.toFixed(2)} s</p>}
      </div>
    </div>
  );
}

function Stopped(): JSX.Element {
  return (
    <div class="placeholder">
      <h2>No panorama yet</h2>
      {failure.value && <p role="alert">{failure.value}</p>}
      <p>Trim the clip or change a setting below, or drop other footage here.</p>
      <div class="row">
        {!failure.value && (
          <button class="button" onClick={() => change({})}>
            Stitch again
          </button>
        )}
        {failure.value && isSequence.value && <StabiliseInstead />}
      </div>
    </div>
  );
}
