import { useSignal } from '@preact/signals';
import type { JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import { showError } from '../state/notices.ts';
import { openBrought } from '../state/session.ts';
import { droppedSource } from '../state/sources.ts';

/** Takes files that are dropped anywhere on the page, and says so while they are held over it. */
export function DropTarget(): JSX.Element | null {
  // Each element on the pointer's way is entered before the last one is left.
  const depth = useSignal(0);
  useEffect(() => {
    const listening = new AbortController();
    const on = (type: `drag${'enter' | 'over' | 'leave'}` | 'drop', handle?: (data: DataTransfer) => void): void => {
      const listener = (event: DragEvent): void => {
        if (!event.dataTransfer?.types.includes('Files')) return;
        event.preventDefault();
        handle?.(event.dataTransfer);
      };
      addEventListener(type, listener, { signal: listening.signal });
    };
    on('dragenter', () => depth.value++);
    on('dragover');
    on('dragleave', () => depth.value--);
    on('drop', (data) => {
      depth.value = 0;
      droppedSource(data).then(openBrought, showError);
    });
    return () => listening.abort();
  }, []);
  return depth.value > 0 ? <div class="drop-target">Drop to open</div> : null;
}
