import type { JSX } from 'preact';
import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import type { Stitched } from '../results.ts';
import { useSize } from '../ui/use-size.ts';
import { restrain, WIDE_GAZE, type Gaze, type Surround } from './gaze.ts';
import { createSurroundRenderer, type SurroundRenderer } from './surround-renderer.ts';
import { ZoomButtons } from './zoom-buttons.tsx';

const KEY_STEP_PX = 48;
/** How each key drags the picture, in steps, and zooms it. */
const KEYS: Readonly<Record<string, [dx: number, dy: number, zoom: number]>> = {
  ArrowLeft: [1, 0, 1],
  ArrowRight: [-1, 0, 1],
  ArrowUp: [0, 1, 1],
  ArrowDown: [0, -1, 1],
  '+': [0, 0, 1.2],
  '=': [0, 0, 1.2],
  '-': [0, 0, 1 / 1.2],
  '0': [0, 0, 0],
};
const ZOOM_PER_WHEEL_PX = 0.002;

/** The view from inside a cylindrical or spherical panorama, in which straight lines are straight. */
export function LookAround({ panorama }: { panorama: Stitched }): JSX.Element {
  const canvas = useRef<HTMLCanvasElement>(null);
  const { width, height } = useSize(canvas);
  const [renderer, setRenderer] = useState<SurroundRenderer | undefined | 'starting'>('starting');
  const [wanted, setWanted] = useState(WIDE_GAZE);
  const pointers = useMemo(() => new Map<number, PointerEvent>(), []);

  const surround = { ...panorama.projection, width: panorama.width, height: panorama.height } as Surround;
  const settle = (gaze: Gaze): Gaze => restrain(gaze, surround, width / height);
  const move = (dx: number, dy: number, zoom: number): void =>
    setWanted((before) => {
      const { yaw, pitch, field } = settle(before);
      const perPixel = (2 * Math.tan(field / 2)) / height;
      return { yaw: yaw - dx * perPixel, pitch: pitch - dy * perPixel, field: field / zoom };
    });

  useLayoutEffect(() => {
    // Without WebGL, a message has taken the canvas's place.
    const created = canvas.current ? createSurroundRenderer(canvas.current, panorama.pyramid, surround) : undefined;
    setRenderer(created);
    return created?.dispose;
  }, [panorama]);
  useLayoutEffect(() => {
    if (typeof renderer === 'object' && height > 0) renderer.draw(settle(wanted));
  }, [renderer, wanted, width, height]);

  const drag = (event: PointerEvent): void => {
    const before = pointers.get(event.pointerId);
    if (!before) return;
    pointers.set(event.pointerId, event);
    const other = [...pointers.values()].find((pointer) => pointer !== event);
    const pinch = other ? gapBetween(event, other) / gapBetween(before, other) : 1;
    move((event.clientX - before.clientX) / pointers.size, (event.clientY - before.clientY) / pointers.size, pinch);
  };
  const press = (event: KeyboardEvent): void => {
    if (!(event.key in KEYS) || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    const [dx, dy, zoom] = KEYS[event.key];
    move(KEY_STEP_PX * dx, KEY_STEP_PX * dy, zoom);
  };

  if (!renderer) return <p class="placeholder">Looking around needs WebGL 2, which this browser has turned off.</p>;
  return (
    <div class="panes">
      <canvas
        ref={canvas}
        class="surround"
        width={Math.round(width * devicePixelRatio)}
        height={Math.round(height * devicePixelRatio)}
        role="img"
        aria-label="Inside the panorama. Drag, or use the arrow keys, to look around"
        tabIndex={0}
        onPointerDown={(event) => {
          event.currentTarget.setPointerCapture(event.pointerId);
          pointers.set(event.pointerId, event);
        }}
        onPointerMove={drag}
        onLostPointerCapture={({ pointerId }) => pointers.delete(pointerId)}
        onWheel={(event) => {
          event.preventDefault();
          move(0, 0, Math.exp(-ZOOM_PER_WHEEL_PX * event.deltaY));
        }}
        onKeyDown={press}
      />
      <ZoomButtons onZoom={(factor) => move(0, 0, factor)} onFit={() => setWanted(WIDE_GAZE)} />
    </div>
  );
}

function gapBetween(a: PointerEvent, b: PointerEvent): number {
  return Math.max(1, Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY));
}
