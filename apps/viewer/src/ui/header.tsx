import { Download, FolderOpen } from 'lucide-preact';
import type { JSX } from 'preact';
import type { Job } from '../job.ts';
import { titleOf } from '../recipe/names.ts';
import { savePanorama, saveVideo, videoObstacle } from '../state/saving.ts';
import { openSample, result } from '../state/session.ts';
import { canLookAround, mode, show } from '../state/view.ts';
import { chooseFiles } from './choose-files.ts';
import { CodeDialog } from './code-dialog.tsx';
import { MenuItem, Popover } from './popover.tsx';
import { Segments } from './segments.tsx';

/** The name of what is open, the ways to look at it, and the ways in and out. */
export function Header({ job }: { job: Job | undefined }): JSX.Element {
  return (
    <header>
      <div class="identity">
        <img src="icon.svg" alt="" width={26} height={26} />
        {job ? <Title job={job} /> : <strong>rollstitch</strong>}
      </div>
      {job && (
        <>
          <Modes job={job} />
          <div class="actions">
            <OpenMenu />
            <CodeDialog job={job} />
            <SaveMenu />
          </div>
        </>
      )}
    </header>
  );
}

function Title({ job: { clip } }: { job: Job }): JSX.Element {
  const panorama = result.value?.panorama;
  const unit = clip.kind === 'video' ? 'frame' : 'image';
  const count = `${clip.frames.length} ${unit}${clip.frames.length === 1 ? '' : 's'}`;
  return (
    <hgroup>
      <h1 title={titleOf(clip)}>{titleOf(clip)}</h1>
      <p>
        {panorama ? `${panorama.width} × ${panorama.height} from ${panorama.usedFrames.length} of ${count}` : count}
      </p>
    </hgroup>
  );
}

function Modes({ job }: { job: Job }): JSX.Element {
  const around = canLookAround.value ? undefined : 'Needs a cylindrical or spherical projection';
  return (
    <Segments
      label="View"
      disabled={!result.value}
      value={mode.value}
      onChange={show}
      choices={[
        { value: 'panorama', label: 'Panorama' },
        { value: 'around', label: 'Look around', obstacle: around },
        { value: 'compare', label: 'Compare' },
        { value: 'frame', label: job.clip.kind === 'video' ? 'Frame' : 'Image' },
      ]}
    />
  );
}

function OpenMenu(): JSX.Element {
  return (
    <Popover label="Open" icon={<FolderOpen />} class="quiet">
      <MenuItem label="Video or photos…" onClick={() => chooseFiles('files')} />
      <MenuItem label="Folder…" onClick={() => chooseFiles('folder')} />
      <MenuItem label="The sample" onClick={openSample} />
    </Popover>
  );
}

function SaveMenu(): JSX.Element {
  const panorama = result.value?.panorama;
  const size = panorama ? `${panorama.width} × ${panorama.height}` : 'There is no panorama yet';
  const pngHint = result.value?.settings.crop === false ? `${size}, transparent round the edge` : size;
  return (
    <Popover label="Save" icon={<Download />} class="primary">
      <MenuItem label="Panorama as JPEG" hint={size} disabled={!panorama} onClick={() => savePanorama('jpeg')} />
      <MenuItem label="Panorama as PNG" hint={pngHint} disabled={!panorama} onClick={() => savePanorama('png')} />
      <MenuItem
        label="Rectified video"
        hint={videoObstacle.value ?? 'MP4, as trimmed'}
        disabled={videoObstacle.value !== undefined}
        onClick={saveVideo}
      />
    </Popover>
  );
}
