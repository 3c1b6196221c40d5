import { Minus, Plus, Scan } from 'lucide-preact';
import type { JSX } from 'preact';

const STEP = 1.6;

/** Zooming, for those without a wheel. */
export function ZoomButtons({ onZoom, onFit }: { onZoom: (factor: number) => void; onFit: () => void }): JSX.Element {
  const buttons = [
    { label: 'Zoom out', icon: <Minus />, onClick: () => onZoom(1 / STEP) },
    { label: 'Zoom in', icon: <Plus />, onClick: () => onZoom(STEP) },
    { label: 'Fit', icon: <Scan />, onClick: onFit },
  ];
  return (
    <div class="card zoom">
      {buttons.map(({ label, icon, onClick }) => (
        <button key={label} class="button quiet square" aria-label={label} title={label} onClick={onClick}>
          {icon}
        </button>
      ))}
    </div>
  );
}
