import { useSignal } from '@preact/signals';
import { clamp, type Point, type Rect } from '@rollstitch/core';
import type { JSX } from 'preact';
import { cropInPixels } from '../crop.ts';
import type { Job } from '../job.ts';
import type { Stitched } from '../results.ts';
import { wholePanorama } from '../state/details.ts';
import { change, type Result } from '../state/session.ts';
import { Fitted, followDrag, WholePicture } from './fitted.tsx';

const EDGES = ['left', 'right', 'top', 'bottom'];
const GRIPS = [...EDGES, 'top left', 'top right', 'bottom left', 'bottom right'];
/** As shares of a side: the smallest crop, and the step of an arrow key. */
const [SMALLEST, KEY_STEP] = [0.03, 0.005];
const KEYS: Readonly<Record<string, Point>> = {
  ArrowLeft: { x: -KEY_STEP, y: 0 },
  ArrowRight: { x: KEY_STEP, y: 0 },
  ArrowUp: { x: 0, y: -KEY_STEP },
  ArrowDown: { x: 0, y: KEY_STEP },
};

/** The crop, as a frame to drag over the whole panorama. */
export function CropTool({ job: { settings }, result }: { job: Job; result: Result }): JSX.Element {
  const draft = useSignal<Rect | undefined>(undefined);
  const { value: whole, failure } = wholePanorama.outcome.value;
  if (!whole) return <p class="placeholder">{failure}</p>;

  const area = draft.value ?? (typeof settings.crop === 'object' ? settings.crop : areaIn(whole, result.panorama));
  const commit = (): void => {
    if (draft.value) change({ crop: draft.value });
    draft.value = undefined;
  };
  const drag = (event: PointerEvent, grip: string): void =>
    followDrag(event, {
      onMove: (to, from) => {
        if (to.x !== from.x || to.y !== from.y)
          draft.value = dragged(area, grip, { x: to.x - from.x, y: to.y - from.y });
      },
      onEnd: commit,
    });
  const press = (event: KeyboardEvent, grip: string): void => {
    if (!(event.key in KEYS)) return;
    event.preventDefault();
    draft.value = dragged(area, grip, KEYS[event.key]);
  };
  const [left, top, width, height] = [area.x, area.y, area.width, area.height].map((share) => `${100 * share}%`);
  const pixels = cropInPixels(area, whole);
  return (
    <>
      <div class="panes">
        <Fitted size={whole}>
          <div class="window">
            <WholePicture pyramid={whole.pyramid} />
            <div class="shade" style={{ left, top, width, height }} />
          </div>
          <div class="cropper" style={{ left, top, width, height }} onPointerDown={(event) => drag(event, 'whole')}>
            {GRIPS.map((grip) => (
              <button
                key={grip}
                class={grip}
                aria-label={`Crop ${grip}`}
                tabIndex={EDGES.includes(grip) ? 0 : -1}
                onPointerDown={(event) => drag(event, grip)}
                onKeyDown={(event) => press(event, grip)}
                onKeyUp={commit}
              />
            ))}
          </div>
        </Fitted>
      </div>
      <div class="toolbar below">
        <p class="remark">
          {pixels.width} × {pixels.height}
        </p>
        <button class="button" aria-pressed={settings.crop === true} onClick={() => change({ crop: true })}>
          Automatic
        </button>
        <button class="button" aria-pressed={settings.crop === false} onClick={() => change({ crop: false })}>
          Keep everything
        </button>
      </div>
    </>
  );
}

/** Where a cropped panorama lies in the whole, which any frame's place in both tells. */
function areaIn(whole: Stitched, part: Stitched): Rect {
  const [index] = part.usedFrames;
  const [there, here] = [whole.anchors.get(index), part.anchors.get(index)];
  const { x, y } = there && here ? { x: there.x - here.x, y: there.y - here.y } : { x: 0, y: 0 };
  const [width, height] = [Math.min(1, part.width / whole.width), Math.min(1, part.height / whole.height)];
  return { x: clamp(x / whole.width, 0, 1 - width), y: clamp(y / whole.height, 0, 1 - height), width, height };
}

function dragged(area: Rect, grip: string, step: Point): Rect {
  const along = (start: number, length: number, by: number, [near, far]: string[]): [number, number] => {
    if (grip === 'whole') return [clamp(start + by, 0, 1 - length), length];
    const first = grip.includes(near) ? clamp(start + by, 0, start + length - SMALLEST) : start;
    const end = grip.includes(far) ? clamp(start + length + by, start + SMALLEST, 1) : start + length;
    return [first, end - first];
  };
  const [x, width] = along(area.x, area.width, step.x, ['left', 'right']);
  const [y, height] = along(area.y, area.height, step.y, ['top', 'bottom']);
  return { x, y, width, height };
}
