import { useSignal } from '@preact/signals';
import type { Point } from '@rollstitch/core';
import { Move, MoveVertical } from 'lucide-preact';
import type { JSX } from 'preact';
import { FRESH_PANORAMA, type Job } from '../job.ts';
import { change, making, type Result } from '../state/session.ts';
import { DegreesField } from '../ui/fields.tsx';
import { Fitted, followDrag, WholePicture } from './fitted.tsx';
import { moved, turned, type Steering } from './steering.ts';

/** Levelling and centring by hand. The picture follows the pointer at once, and is drawn anew when it is let go. */
export function LevelTool({ job: { settings }, result }: { job: Job; result: Result }): JSX.Element {
  const { panorama } = result;
  const { width, height, focalPx, projection } = panorama;
  const draft = useSignal<{ transform: string; steering: Steering; of: Result; isHeld: boolean } | undefined>(
    undefined,
  );
  // A drag starts from what is on the screen, which is not yet the settings while the last one is being drawn.
  const drag = (event: PointerEvent, follow: (from: Point, to: Point) => [transform: string, Steering]): void => {
    const fromMiddle = ({ x, y }: Point): Point => ({ x: (x - 0.5) * width, y: (y - 0.5) * height });
    followDrag(event, {
      onMove: (to, from) => {
        const [transform, steering] = follow(fromMiddle(from), fromMiddle(to));
        draft.value = { transform, steering, of: result, isHeld: true };
      },
      onEnd: () => {
        if (draft.value) change((draft.value = { ...draft.value, isHeld: false }).steering);
      },
    });
  };
  const move = (event: PointerEvent): void =>
    drag(event, (from, to) => {
      const step = { x: to.x - from.x, y: to.y - from.y };
      const transform = `translate(${(100 * step.x) / width}%, ${(100 * step.y) / height}%)`;
      return [transform, moved(result.settings, step, focalPx ?? Infinity)];
    });
  const turn = (event: PointerEvent): void =>
    drag(event, (from, to) => {
      const radians = Math.atan2(from.x * to.y - from.y * to.x, from.x * to.x + from.y * to.y);
      return [`rotate(${radians}rad)`, turned(result.settings, radians, Math.hypot(from.x, from.y), projection)];
    });

  const pending = draft.value?.of === result && (draft.value.isHeld || making.progress.value) ? draft.value : undefined;
  const { level, centre } = pending?.isHeld ? pending.steering : settings;
  const canMove = focalPx !== undefined;
  return (
    <>
      <div class="panes">
        <Fitted size={panorama}>
          <div class="window">
            <WholePicture pyramid={panorama.pyramid} style={`transform: ${pending?.transform ?? 'none'}`} />
          </div>
          <div class="leveller">
            <div class="turn" onPointerDown={turn}>
              <MoveVertical />
            </div>
            {canMove && (
              <div class="move" onPointerDown={move}>
                <Move />
              </div>
            )}
            <div class="turn" onPointerDown={turn}>
              <MoveVertical />
            </div>
          </div>
        </Fitted>
      </div>
      <div class="toolbar below">
        <p class="remark">Drag a side to level{canMove && ', and the middle to centre'}.</p>
        <DegreesField label="Turn" value={level} most={180} onChange={(value) => change({ level: value })} />
        {canMove && (
          <>
            <DegreesField
              label="Right"
              value={centre.yaw}
              most={180}
              onChange={(yaw) => change({ centre: { ...centre, yaw } })}
            />
            <DegreesField
              label="Up"
              value={centre.pitch}
              most={90}
              onChange={(pitch) => change({ centre: { ...centre, pitch } })}
            />
          </>
        )}
        <button class="button" onClick={() => change({ level: 0, centre: FRESH_PANORAMA.centre })}>
          Reset
        </button>
      </div>
    </>
  );
}
