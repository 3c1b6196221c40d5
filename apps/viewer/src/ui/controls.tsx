import { Brush, Info, X } from 'lucide-preact';
import type { JSX } from 'preact';
import { optionsOf, type Job, type Settings } from '../job.ts';
import { baseName } from '../recipe/names.ts';
import { inViewerWords } from '../state/notices.ts';
import { change, openMotion, result, study } from '../state/session.ts';
import { isMasking, mode } from '../state/view.ts';
import { FrameControls } from '../timeline/frame-controls.tsx';
import { MethodField } from './fields.tsx';
import { Popover } from './popover.tsx';
import { ReadoutField } from './readout-field.tsx';

const PROJECTIONS = ['auto', 'plane', 'cylindrical', 'spherical', 'transverse'] as const;

/** The settings that the views share, and those of the picked frame. */
export function Controls({ job }: { job: Job }): JSX.Element {
  const { settings } = job;
  const { motion } = optionsOf(job).track;
  return (
    <div class="controls">
      <div class="settings">
        <MethodField label="Method" value={settings.method} onChange={(method) => change({ method })} />
        {mode.value !== 'video' && <ProjectionField settings={settings} />}
        {motion === undefined ? <ReadoutField job={job} /> : <MotionChip name={motion} />}
        <button
          class="button"
          aria-pressed={isMasking.value || settings.mask.length > 0}
          onClick={() => (isMasking.value = true)}
        >
          <Brush />
          Mask
        </button>
      </div>
      <FrameControls job={job} />
      <Notes />
    </div>
  );
}

function MotionChip({ name }: { name: string }): JSX.Element {
  return (
    <button
      class="button chip"
      title="Analyse the clip instead"
      aria-label={`Stop using ${baseName(name)}`}
      onClick={() => openMotion(undefined)}
    >
      <span>{baseName(name)}</span>
      <X />
    </button>
  );
}

function ProjectionField({ settings: { projection } }: { settings: Settings }): JSX.Element {
  return (
    <label class="field">
      <span>Projection</span>
      <select
        aria-label="Projection"
        value={projection}
        onChange={(event) => change({ projection: PROJECTIONS[event.currentTarget.selectedIndex] })}
      >
        {PROJECTIONS.map((name) => (
          <option key={name}>{name}</option>
        ))}
      </select>
    </label>
  );
}

/** What was assumed or left out on the way to the panorama. */
function Notes(): JSX.Element | null {
  const { tracks, analysis } = study.value ?? {};
  const warnings =
    mode.value === 'video'
      ? [...(tracks?.warnings ?? []), ...(analysis?.warnings ?? [])]
      : (result.value?.panorama.warnings ?? []);
  if (warnings.length === 0) return null;
  return (
    <Popover label={warnings.length === 1 ? '1 note' : `${warnings.length} notes`} icon={<Info />} class="quiet notes">
      {warnings.map((warning) => (
        <p key={warning}>{inViewerWords(warning)}</p>
      ))}
    </Popover>
  );
}
