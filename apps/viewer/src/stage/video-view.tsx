import type { Point } from '@rollstitch/core';
import { Pause, Play, StepBack, StepForward } from 'lucide-preact';
import type { JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import type { Job } from '../job.ts';
import type { Still } from '../results.ts';
import { inViewerWords } from '../state/notices.ts';
import { playback, still } from '../state/player.ts';
import { videoObstacle } from '../state/saving.ts';
import { change, failure, making, study } from '../state/session.ts';
import { isPlaying, pickedFrame, pickFrame, showsCrop } from '../state/view.ts';
import { IconButton, Range, Switch } from '../ui/fields.tsx';
import { Segments } from '../ui/segments.tsx';
import { Bitmap, Fitted } from './fitted.tsx';
import { Split, SplitChoice } from './split.tsx';

const togglePlaying = (): void => void (isPlaying.value = !isPlaying.value);
const step = (by: number): void => pickFrame(pickedFrame.value + by);
const KEYS: Readonly<Record<string, () => void>> = {
  ' ': togglePlaying,
  ArrowLeft: () => step(-1),
  ArrowRight: () => step(1),
};

/** The clip as taken and as corrected, in step. */
export function VideoView({ job }: { job: Job }): JSX.Element {
  useEffect(() => {
    const listener = (event: KeyboardEvent): void => {
      const owner = event.key === ' ' ? 'input, select, button, dialog' : 'input, select, dialog, [role=slider]';
      if (!(event.key in KEYS) || event.altKey || event.metaKey || (event.target as Element).closest(owner)) return;
      event.preventDefault();
      KEYS[event.key]();
    };
    addEventListener('keydown', listener);
    return () => removeEventListener('keydown', listener);
  }, []);
  return (
    <>
      <div class="toolbar">
        <Stabilising job={job} />
        <Switch label="Show the crop" value={showsCrop.value} onChange={(value) => (showsCrop.value = value)} />
        <SplitChoice />
      </div>
      <Pictures job={job} />
      <Obstacle />
      <Transport job={job} />
    </>
  );
}

function Stabilising({ job: { settings } }: { job: Job }): JSX.Element {
  const { method, stabilize, strength } = settings;
  if (method !== 'auto') return <p class="remark">Only the method auto can stabilise.</p>;
  return (
    <>
      <div class="field">
        <span>Stabilise</span>
        <Segments
          label="Stabilise"
          value={stabilize}
          onChange={(value) => change({ stabilize: value })}
          choices={[
            { value: 'off', label: 'Off' },
            { value: 'smooth', label: 'Smooth' },
            { value: 'lock', label: 'Lock' },
          ]}
        />
      </div>
      {stabilize === 'smooth' && (
        <Range
          label="Strength"
          value={strength}
          min={0.05}
          max={1}
          step={0.05}
          onChange={(value) => change({ strength: value })}
        />
      )}
    </>
  );
}

function Pictures({ job: { clip } }: { job: Job }): JSX.Element {
  const shown = still.value?.clip === clip ? still.value : undefined;
  if (!shown) return <div class="panes" />;
  const { before, after, kept } = shown;
  const pane = (bitmap: ImageBitmap, name: string, outline?: Still['kept']): JSX.Element => (
    <div class="pane">
      <Fitted size={bitmap}>
        <Bitmap bitmap={bitmap} name={name} />
        {outline && (
          <svg class="kept" viewBox="0 0 1 1" preserveAspectRatio="none">
            <path d={`M-1 -1H2V2H-1zM${outline.map(({ x, y }) => `${x},${y}`).join(' ')}z`} />
          </svg>
        )}
      </Fitted>
    </div>
  );
  return (
    <Split
      first={pane(before, 'As taken', showsCrop.value ? kept : undefined)}
      second={after && pane(after, 'Corrected')}
      aspect={before.width / before.height}
      captions={[
        <h2>As taken</h2>,
        <>
          <h2>Corrected</h2>
          {kept && <p>keeps {Math.min(100, Math.round(100 * areaOf(kept)))}%</p>}
        </>,
      ]}
    />
  );
}

/** Why there is no corrected side, or why it is not what was asked for. */
function Obstacle(): JSX.Element | null {
  const reason =
    failure.value ??
    playback.outcome.value.failure ??
    videoObstacle.value ??
    inViewerWords(still.value?.warnings?.join(' ') ?? '');
  if (reason)
    return (
      <p class="legend" role="alert">
        {reason}
      </p>
    );
  if (study.value || making.progress.value) return null;
  return (
    <p class="legend">
      The clip is not analysed yet.{' '}
      <button class="link" onClick={() => change({})}>
        Analyse it
      </button>
    </p>
  );
}

function Transport({ job: { clip } }: { job: Job }): JSX.Element {
  const index = pickedFrame.value;
  return (
    <div class="transport">
      <span>Frame {index}</span>
      <IconButton label="Previous frame" icon={<StepBack />} onClick={() => step(-1)} />
      <IconButton
        class="primary"
        label={isPlaying.value ? 'Pause' : 'Play'}
        icon={isPlaying.value ? <Pause /> : <Play />}
        onClick={togglePlaying}
      />
      <IconButton label="Next frame" icon={<StepForward />} onClick={() => step(1)} />
      <span>{clip.kind === 'video' && `${clip.frames[index].time.toFixed(2)} s`}</span>
    </div>
  );
}

/** By the shoelace formula. */
function areaOf(outline: readonly Point[]): number {
  const crossings = outline.map(({ x, y }, i) => x * (outline.at(i - 1)?.y ?? 0) - y * (outline.at(i - 1)?.x ?? 0));
  return Math.abs(crossings.reduce((sum, crossing) => sum + crossing, 0)) / 2;
}
