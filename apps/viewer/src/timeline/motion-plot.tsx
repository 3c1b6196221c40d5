import type { JSX } from 'preact';
import { analysis } from '../state/analysis.ts';
import { pickedFrame, showsPickedFrame } from '../state/view.ts';

/** The smallest range that is drawn, so that a tripod's noise does not look like shaking. */
const LEAST_RANGE_PX = 2;

/** How fast the camera pans and tilts, frame by frame, in line with the filmstrip. */
export function MotionPlot({ frameCount }: { frameCount: number }): JSX.Element {
  const { value, failure } = analysis.outcome.value;
  if (!value) return <div class="motion empty">{failure ?? 'Camera motion'}</div>;

  const { frames } = value;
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
        {showsPickedFrame.value && <path class="axis" d={`M${pickedFrame.value + 0.5} ${-top}V${-bottom}`} />}
      </svg>
      <figcaption>
        Camera motion <span class="pan">pan</span> <span class="tilt">tilt</span> up to {peak} px a frame
      </figcaption>
    </figure>
  );
}
