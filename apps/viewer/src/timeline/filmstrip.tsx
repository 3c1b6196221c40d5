import { useSignal } from '@preact/signals';
import type { JSX } from 'preact';
import type { Job, Stretch } from '../job.ts';
import { nameOfFrame } from '../recipe/names.ts';
import { peekedFrame } from '../state/player.ts';
import { change, isSequence, result } from '../state/session.ts';
import { isMasking, isPlaying, mode, pickedFrame, pickFrame, showsPickedFrame } from '../state/view.ts';
import { Slider } from '../ui/slider.tsx';
import { cellAspect, Thumbnails } from './thumbnails.tsx';

/** The frames, marked by their part in the panorama, with the trim's handles and the picked frame. */
export function Filmstrip({ job }: { job: Job }): JSX.Element {
  const { clip, settings } = job;
  const count = clip.frames.length;
  const dragged = useSignal<Stretch | undefined>(undefined);
  const { first, last } = dragged.value ?? settings;
  const trim = (): void => {
    if (dragged.value && (dragged.value.first !== settings.first || dragged.value.last !== settings.last)) {
      change(dragged.value);
    }
    [dragged.value, peekedFrame.value] = [undefined, undefined];
  };
  const dragTo = (end: keyof Stretch, index: number): void => {
    [dragged.value, peekedFrame.value, isPlaying.value] = [{ first, last, [end]: index }, index, false];
  };
  const style = { '--count': count, '--first': first, '--last': last, '--aspect': cellAspect(clip) };
  return (
    <div class="filmstrip" style={style}>
      <Marks job={job} />
      <Thumbnails clip={clip} />
      {(result.value || isSequence.value || isMasking.value) && <Picker first={first} last={last} count={count} />}
      {count > 2 && (
        <>
          <Slider
            class="trim first"
            label="First frame"
            value={first}
            min={0}
            max={last - 1}
            valueAt={(share) => share * count}
            onInput={(index) => dragTo('first', index)}
            onRelease={trim}
          />
          <Slider
            class="trim last"
            label="Last frame"
            value={last}
            min={first + 1}
            max={count - 1}
            valueAt={(share) => share * count - 1}
            onInput={(index) => dragTo('last', index)}
            onRelease={trim}
          />
        </>
      )}
    </div>
  );
}

function Picker({ first, last, count }: Stretch & { count: number }): JSX.Element {
  return (
    <Slider
      class={showsPickedFrame.value || isMasking.value ? 'picker shown' : 'picker'}
      label="Picked frame"
      value={pickedFrame.value}
      min={first}
      max={last}
      valueAt={(share) => share * count - 0.5}
      onInput={pickFrame}
    >
      <i style={{ '--index': pickedFrame.value }} />
    </Slider>
  );
}

/** A click anywhere in the row of marks picks the nearest, and the arrow keys go from one to the next. */
function Marks({ job: { clip, settings } }: { job: Job }): JSX.Element {
  const { pin, exclude } = settings;
  const used = result.value?.panorama.usedFrames ?? [];
  const partOf = (index: number): string =>
    pin.includes(index) ? 'pinned' : exclude.includes(index) ? 'left out' : 'used';
  const marked = [...new Set([...used, ...pin, ...exclude])].sort((a, b) => a - b);
  if (marked.length === 0 || mode.value === 'video') return <div class="marks" />;
  const nearestTo = (index: number): number =>
    marked.reduce((best, other, i) => (Math.abs(other - index) < Math.abs(marked[best] - index) ? i : best), 0);
  return (
    <div class="marks">
      <Slider
        class=""
        label="Marked frame"
        value={nearestTo(pickedFrame.value)}
        min={0}
        max={marked.length - 1}
        valueAt={(share) => nearestTo(share * clip.frames.length - 0.5)}
        onInput={(position) => pickFrame(marked[position])}
      >
        {marked.map((index) => (
          <i
            key={index}
            data-part={partOf(index)}
            title={`${nameOfFrame(clip, index)}: ${partOf(index)}`}
            style={{ '--index': index }}
          />
        ))}
      </Slider>
    </div>
  );
}
