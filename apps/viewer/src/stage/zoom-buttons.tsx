import { Minus, Plus, Scan } from 'lucide-preact';
import type { JSX } from 'preact';
import { IconButton } from '../ui/fields.tsx';

const STEP = 1.6;

/** Zooming, for those without a wheel. */
export function ZoomButtons({ onZoom, onFit }: { onZoom: (factor: number) => void; onFit: () => void }): JSX.Element {
  return (
    <div class="card zoom">
      <IconButton label="Zoom out" icon={<Minus />} onClick={() => onZoom(1 / STEP)} />
      <IconButton label="Zoom in" icon={<Plus />} onClick={() => onZoom(STEP)} />
      <IconButton label="Fit" icon={<Scan />} onClick={onFit} />
    </div>
  );
}
