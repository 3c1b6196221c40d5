import { Info } from 'lucide-preact';
import type { JSX } from 'preact';
import type { Job, Settings } from '../job.ts';
import { inViewerWords } from '../state/notices.ts';
import { change, result } from '../state/session.ts';
import { FrameControls } from '../timeline/frame-controls.tsx';
import { MethodField, Switch } from './fields.tsx';
import { Popover } from './popover.tsx';
import { ReadoutField } from './readout-field.tsx';

const PROJECTIONS = ['auto', 'plane', 'cylindrical', 'spherical', 'transverse'] as const;

/** The settings of the panorama, and of the picked frame. */
export function Controls({ job }: { job: Job }): JSX.Element {
  const { settings } = job;
  return (
    <div class="controls">
      <div class="settings">
        <MethodField label="Method" value={settings.method} onChange={(method) => change({ method })} />
        <ProjectionField settings={settings} />
        <ReadoutField job={job} />
        <Switch label="Crop" value={settings.crop} onChange={(crop) => change({ crop })} />
      </div>
      <FrameControls job={job} />
      <Notes />
    </div>
  );
}

function ProjectionField({ settings: { method, projection } }: { settings: Settings }): JSX.Element {
  const isFlat = method !== 'auto';
  return (
    <label class="field" title={isFlat ? `${method} draws only on a plane` : undefined}>
      <span>Projection</span>
      <select
        aria-label="Projection"
        value={isFlat ? 'plane' : projection}
        disabled={isFlat}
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
  const warnings = result.value?.panorama.warnings ?? [];
  if (warnings.length === 0) return null;
  return (
    <Popover label={warnings.length === 1 ? '1 note' : `${warnings.length} notes`} icon={<Info />} class="quiet notes">
      {warnings.map((warning) => (
        <p key={warning}>{inViewerWords(warning)}</p>
      ))}
    </Popover>
  );
}
