import type { JSX } from 'preact';
import { shifts } from '../state/glimpses.ts';
import { analysis } from '../state/session.ts';
import { pickedFrame, showsPickedFrame } from '../state/view.ts';

/** The smallest range that is drawn, so that a tripod's noise does not look like shaking. */
const LEAST_RANGE_PX = 2;

/** How fast the camera pans and tilts, frame by frame, in line with the filmstrip. */
export function MotionPlot({ frameCount }: { frameCount: number }): JSX.Element {
  // While the clip is being tracked, the plot grows from the tracks.
  const frames =
    analysis.value?.frames ?? shifts.value.map(({ index, ...velocity }) => ({ index, velocity, weak: false }));
  // The scene moves against the camera. Upward in the plot is a pan to the right or a tilt up.
  const series = { pan: frames.map(({ velocity }) => -velocity.x), tilt: frames.map(({ velocity }) => velocity.y) };
  const speeds = [...series.pan, ...series.tilt];
  const top = speeds.reduce((a, b) => Math.max(a, b), LEAST_RANGE_PX / 2);
  const bottom = speeds.reduce((a, b) => Math.min(a, b), -LEAST_RANGE_PX / 2);
  const peak = Math.max(top, -bottom).toFixed(0);
  return (
    <figure class="motion">
      <svg viewBox={`0 ${-top} ${frameCount} ${top - bottom}`} preserveAspectRatio="none" aria-hidden="true">
        {frames
          .filter(({ weak }) => weak)
          .map(({ index }) => (
            <rect key={index} class="weak" x={index} y={-top} width={1} height={top - bottom} />
          ))}
        <path class="axis" d={`M0 0H${frameCount}`} />
        {Object.entries(series).map(([name, values]) => (
          <polyline key={name} class={name} points={values.map((y, i) => `${frames[i].index + 0.5},${-y}`).join(' ')} />
        ))}
        <Cursor top={-top} bottom={-bottom} />
      </svg>
      <figcaption>
        Camera motion <span class="pan">pan</span> <span class="tilt">tilt</span>{' '}
        {frames.length > 0 && `up to ${peak} px a frame`}
      </figcaption>
    </figure>
  );
}

/** By itself, so that playing does not draw the whole plot for every frame. */
function Cursor({ top, bottom }: { top: number; bottom: number }): JSX.Element | null {
  return showsPickedFrame.value ? <path class="axis" d={`M${pickedFrame.value + 0.5} ${top}V${bottom}`} /> : null;
}
