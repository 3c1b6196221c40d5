import { useSignal } from '@preact/signals';
import { Check, Code, Copy, X } from 'lucide-preact';
import type { JSX } from 'preact';
import { useRef } from 'preact/hooks';
import type { Job } from '../job.ts';
import { commandOf, programOf, type Product } from '../recipe/recipe.ts';
import { download, videoObstacle } from '../state/saving.ts';
import { Segments } from './segments.tsx';

const SHELL = navigator.userAgent.includes('Windows') ? 'powershell' : 'posix';

/** The button that shows the command and the program behind the current settings. */
export function CodeDialog({ job }: { job: Job }): JSX.Element {
  const dialog = useRef<HTMLDialogElement>(null);
  const chosen = useSignal<Product>('panorama');
  const product = videoObstacle.value === undefined ? chosen.value : 'panorama';
  const [file] = job.clip.files;
  return (
    <>
      <button class="button quiet" aria-label="Code" onClick={() => dialog.current?.showModal()}>
        <Code />
        <span>Code</span>
      </button>
      <dialog ref={dialog} aria-labelledby="code-title" closedby="any">
        <div class="dialog-head">
          <h2 id="code-title">The same result from code</h2>
          <button class="button quiet square" aria-label="Close" onClick={() => dialog.current?.close()}>
            <X />
          </button>
        </div>
        <Segments
          label="Result"
          value={product}
          onChange={(value) => (chosen.value = value)}
          choices={[
            { value: 'panorama', label: 'Panorama' },
            { value: 'video', label: 'Rectified video', obstacle: videoObstacle.value },
          ]}
        />
        <Listing
          title={SHELL === 'posix' ? 'Command' : 'Command for PowerShell'}
          text={commandOf(job, product, SHELL)}
        />
        <Listing title="TypeScript" text={programOf(job, product)} />
        {job.clip.isSample ? (
          <p>
            Both need the sample as a file.{' '}
            <button class="link" onClick={() => download(file, file.name)}>
              Save {file.name}
            </button>
          </p>
        ) : (
          <p>Run either in the folder from which these names lead to your footage.</p>
        )}
      </dialog>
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
