import { useSignal } from '@preact/signals';
import { X } from 'lucide-preact';
import type { ComponentChildren, JSX } from 'preact';
import { useId, useLayoutEffect, useRef } from 'preact/hooks';
import { IconButton } from './fields.tsx';

interface DialogProps {
  readonly label: string;
  readonly icon: JSX.Element;
  readonly title: string;
  readonly children: ComponentChildren;
}

/** A button and the dialog that it opens. The content is made afresh each time. */
export function Dialog({ label, icon, title, children }: DialogProps): JSX.Element {
  const id = useId();
  const dialog = useRef<HTMLDialogElement>(null);
  const isOpen = useSignal(false);
  useLayoutEffect(() => dialog.current?.showModal(), [isOpen.value]);
  return (
    <>
      <button class="button quiet" aria-label={label} onClick={() => (isOpen.value = true)}>
        {icon}
        <span>{label}</span>
      </button>
      {isOpen.value && (
        <dialog ref={dialog} aria-labelledby={id} closedby="any" onClose={() => (isOpen.value = false)}>
          <div class="dialog-head">
            <h2 id={id}>{title}</h2>
            <IconButton label="Close" icon={<X />} onClick={() => dialog.current?.close()} />
          </div>
          {children}
        </dialog>
      )}
    </>
  );
}
