import { FolderOpen } from 'lucide-preact';
import type { JSX } from 'preact';
import type { Job } from '../job.ts';
import { titleOf } from '../recipe/names.ts';
import { isSequence, openSample, result } from '../state/session.ts';
import { isMasking, mode } from '../state/view.ts';
import { chooseFiles } from './choose-files.ts';
import { CodeDialog } from './code-dialog.tsx';
import { HelpDialog } from './help-dialog.tsx';
import { MenuItem, Popover } from './popover.tsx';
import { SaveMenu } from './save-menu.tsx';
import { Segments } from './segments.tsx';

/** The name of what is open, the ways to look at it, and the ways in and out. */
export function Header({ job }: { job: Job | undefined }): JSX.Element {
  return (
    <header>
      <div class="identity">
        <img src="icon.svg" alt="" width={26} height={26} />
        {job ? <Title job={job} /> : <strong>rollstitch</strong>}
      </div>
      {job && <Modes job={job} />}
      <div class="actions">
        {job && <OpenMenu />}
        {job && <CodeDialog job={job} />}
        <HelpDialog />
        {job && <SaveMenu job={job} />}
      </div>
    </header>
  );
}

function Title({ job: { clip } }: { job: Job }): JSX.Element {
  const panorama = mode.value === 'video' ? undefined : result.value?.panorama;
  const unit = clip.kind === 'video' ? 'frame' : 'image';
  const count = `${clip.frames.length} ${unit}s`;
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
  const choices = [
    { value: 'video', label: 'Video' },
    { value: 'panorama', label: 'Panorama' },
    { value: 'compare', label: 'Compare' },
    { value: 'frame', label: job.clip.kind === 'video' ? 'Frame' : 'Image' },
  ] as const;
  return (
    <Segments
      label="View"
      disabled={isMasking.value}
      value={mode.value}
      onChange={(value) => (mode.value = value)}
      choices={isSequence.value ? choices : choices.slice(1)}
    />
  );
}

function OpenMenu(): JSX.Element {
  return (
    <Popover label="Open" icon={<FolderOpen />} class="quiet">
      <MenuItem label="Video or photos…" onClick={() => chooseFiles('files')} />
      <MenuItem label="Folder…" onClick={() => chooseFiles('folder')} />
      {isSequence.value && (
        <MenuItem label="Motion file…" hint="Instead of analysing this clip" onClick={() => chooseFiles('motion')} />
      )}
      <MenuItem label="The sample" onClick={openSample} />
    </Popover>
  );
}
