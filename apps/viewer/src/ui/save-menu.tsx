import { longerSide, type Size } from '@rollstitch/core';
import { Download } from 'lucide-preact';
import type { JSX } from 'preact';
import { formatOf, type Job } from '../job.ts';
import { saveMask, saveMotion, savePanorama, saveVideo, videoObstacle } from '../state/saving.ts';
import { change, finalResult, isSequence, study } from '../state/session.ts';
import { MenuItem, Popover } from './popover.tsx';
import { Segments } from './segments.tsx';

/** The longer sides on offer, besides the panorama's own. */
const SIDES_PX = [16_000, 8000, 4000, 2000, 1000, 500];
const STABILISED = { off: '', smooth: ' and smoothed', lock: ' and locked' };

/** Everything that can be saved. */
export function SaveMenu({ job }: { job: Job }): JSX.Element {
  const { settings } = job;
  const panorama = finalResult.value?.panorama;
  const stabilised = settings.method === 'auto' ? STABILISED[settings.stabilize] : '';
  const isTransparent = settings.crop === false && formatOf(settings) !== 'jpeg';
  return (
    <Popover label="Save" icon={<Download />} class="primary">
      <MenuItem
        icon={<Download />}
        label="Panorama"
        hint={
          !panorama ? 'There is none yet' : isTransparent ? 'Transparent round the edge' : 'In this format and size'
        }
        disabled={!panorama}
        onClick={() => savePanorama(job)}
      />
      {panorama && <ImageChoices job={job} size={panorama} />}
      {isSequence.value && (
        <MenuItem
          icon={<Download />}
          label="Video"
          hint={videoObstacle.value ?? (study.value ? `MP4, rectified${stabilised}` : 'The clip is not analysed yet')}
          disabled={videoObstacle.value !== undefined || !study.value}
          onClick={() => void saveVideo(job)}
        />
      )}
      {study.value?.analysis && (
        <MenuItem
          icon={<Download />}
          label="Motion file"
          hint="The analysis, to open again or for --motion"
          onClick={saveMotion}
        />
      )}
      {settings.mask.length > 0 && (
        <MenuItem icon={<Download />} label="Mask" hint="PNG, for --mask" onClick={() => saveMask(job)} />
      )}
    </Popover>
  );
}

function ImageChoices({ job: { settings }, size }: { job: Job; size: Size }): JSX.Element {
  const full = longerSide(size);
  const sides = [full, ...SIDES_PX.filter((side) => side < full)];
  const choose = (position: number): void => change({ maxSide: position === 0 ? undefined : sides[position] });
  return (
    <div class="menu-choices">
      <Segments
        label="Format"
        value={formatOf(settings)}
        onChange={(format) => change({ format })}
        choices={[
          { value: 'jpeg', label: 'JPEG' },
          { value: 'png', label: 'PNG' },
          { value: 'webp', label: 'WebP' },
        ]}
      />
      <div class="field">
        <select
          aria-label="Size"
          value={Math.min(full, settings.maxSide ?? full)}
          onChange={(event) => choose(event.currentTarget.selectedIndex)}
        >
          {sides.map((side) => (
            <option key={side} value={side}>
              {Math.round((side * size.width) / full)} × {Math.round((side * size.height) / full)}
            </option>
          ))}
        </select>
      </div>
    </div>
  );
}
