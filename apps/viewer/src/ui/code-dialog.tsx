import { useSignal } from '@preact/signals';
import { Check, Code, Copy } from 'lucide-preact';
import type { JSX } from 'preact';
import type { Job } from '../job.ts';
import { outputName } from '../recipe/names.ts';
import { commandOf, programOf, type Product } from '../recipe/recipe.ts';
import { rankedPhotos } from '../state/details.ts';
import { download, saveMask, videoObstacle } from '../state/saving.ts';
import { result } from '../state/session.ts';
import { compared, mode } from '../state/view.ts';
import { Dialog } from './dialog.tsx';
import { Segments } from './segments.tsx';

const SHELL = navigator.userAgent.includes('Windows') ? 'powershell' : 'posix';

/** The button that shows the command and the program behind the current settings. */
export function CodeDialog({ job }: { job: Job }): JSX.Element {
  return (
    <Dialog label="Code" icon={<Code />} title="The same result from code">
      <Recipes job={job} />
    </Dialog>
  );
}

function Recipes({ job }: { job: Job }): JSX.Element {
  const choices: { value: Product; label: string }[] = [
    { value: 'panorama', label: 'Panorama' },
    ...(videoObstacle.value ? [] : [{ value: 'video', label: 'Video' } as const]),
    { value: 'report', label: 'All methods' },
  ];
  const inView = mode.value === 'compare' && compared.value === 'table' ? 'report' : mode.value;
  const product = useSignal(choices.find(({ value }) => value === inView)?.value ?? 'panorama');
  const made = result.value;
  const drawn = made && product.value === 'report' ? rankedPhotos(made) : undefined;
  const order = { ...job, product: product.value, drawn, canvas: made?.panorama.canvas };
  const { clip, settings } = job;
  return (
    <>
      <Segments label="Result" value={product.value} onChange={(value) => (product.value = value)} choices={choices} />
      <Listing title={SHELL === 'posix' ? 'Command' : 'Command for PowerShell'} text={commandOf(order, SHELL)} />
      <Listing title="TypeScript" text={programOf(order)} />
      <p>
        Run either in the folder from which these names lead to your footage.
        {clip.isSample && <Needed name={clip.name} onSave={() => download(clip.files[0], clip.name)} />}
        {settings.mask.length > 0 && <Needed name={outputName(clip, 'mask')} onSave={() => saveMask(job)} />}
      </p>
    </>
  );
}

/** A file that the recipe reads, and that exists only in this page. */
function Needed({ name, onSave }: { name: string; onSave: () => void }): JSX.Element {
  return (
    <>
      {' '}
      <button class="link" onClick={onSave}>
        Save {name}
      </button>{' '}
      there first.
    </>
  );
}

function Listing({ title, text }: { title: string; text: string }): JSX.Element {
  const copied = useSignal('');
  const copy = (): void => void navigator.clipboard.writeText(text).then(() => (copied.value = text));
  return (
    <section class="listing" aria-label={title}>
      <h3>{title}</h3>
      <button class="button quiet" onClick={copy}>
        {copied.value === text ? <Check /> : <Copy />}
        {copied.value === text ? 'Copied' : 'Copy'}
      </button>
      <pre>{text}</pre>
    </section>
  );
}
