import { useSignal } from '@preact/signals';
import { Undo2 } from 'lucide-preact';
import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { Job } from '../job.ts';
import { maskSize, paint, type Stroke } from '../mask.ts';
import { peek } from '../state/player.ts';
import { change } from '../state/session.ts';
import { isMasking } from '../state/view.ts';
import { IconButton, Range } from '../ui/fields.tsx';
import { Segments } from '../ui/segments.tsx';
import { Bitmap, Fitted, followDrag } from './fitted.tsx';

const PAINT_COLOUR = '#ff2d55';

/** Painting over what is not scenery. Nothing is analysed again until it is done. */
export function MaskView({ job: { clip, settings } }: { job: Job }): JSX.Element {
  const strokes = useSignal(settings.mask);
  const brush = useSignal<'paint' | 'erase'>('paint');
  const radius = useSignal(0.05);
  const canvas = useRef<HTMLCanvasElement>(null);
  useLayoutEffect(() => {
    const context = canvas.current?.getContext('2d');
    context?.clearRect(0, 0, context.canvas.width, context.canvas.height);
    if (context) paint(context, strokes.value, PAINT_COLOUR);
  }, [strokes.value]);

  const startStroke = (event: PointerEvent): void => {
    const earlier = strokes.value;
    let stroke: Stroke = { points: [], radius: radius.value, erases: brush.value === 'erase' };
    followDrag(event, {
      onMove: (point) => (strokes.value = [...earlier, (stroke = { ...stroke, points: [...stroke.points, point] })]),
    });
  };
  const finish = (): void => {
    isMasking.value = false;
    change({ mask: strokes.value.every(({ erases }) => erases) ? [] : strokes.value });
  };
  const frame = peek.outcome.value.value?.before;
  return (
    <>
      <div class="toolbar">
        <Segments
          label="Brush"
          value={brush.value}
          onChange={(value) => (brush.value = value)}
          choices={[
            { value: 'paint', label: 'Paint' },
            { value: 'erase', label: 'Erase' },
          ]}
        />
        <Range
          label="Size"
          value={radius.value}
          min={0.01}
          max={0.15}
          step={0.01}
          onChange={(value) => (radius.value = value)}
        />
        <div class="row">
          <IconButton label="Undo" icon={<Undo2 />} onClick={() => (strokes.value = strokes.value.slice(0, -1))} />
          <button class="button quiet" onClick={() => (strokes.value = [])}>
            Clear
          </button>
          <button class="button" onClick={() => (isMasking.value = false)}>
            Cancel
          </button>
          <button class="button primary" onClick={finish}>
            Done
          </button>
        </div>
      </div>
      <div class="panes">
        <Fitted size={clip}>
          {frame && <Bitmap bitmap={frame} name="Frame to paint on" />}
          <canvas ref={canvas} class="paint" {...maskSize(clip)} onPointerDown={startStroke} />
        </Fitted>
      </div>
      <p class="legend">
        Paint over what travels with the camera, such as a bonnet or a finger. It holds for every frame.
      </p>
    </>
  );
}
