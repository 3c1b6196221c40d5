import { useSignal } from '@preact/signals';
import type { JSX } from 'preact';
import type { Job, Settings, Stretch } from '../job.ts';
import { change, result } from '../state/session.ts';
import { pickedFrame, pickFrame, showsPickedFrame } from '../state/view.ts';
import { Slider } from '../ui/slider.tsx';
import { cellAspect, Thumbnails } from './thumbnails.tsx';

/** The frames, marked by their part in the panorama, with the trim's handles and the picked frame. */
export function Filmstrip({ job: { clip, settings } }: { job: Job }): JSX.Element {
  const count = clip.frames.length;
  const dragged = useSignal<Stretch | undefined>(undefined);
  const { first, last } = dragged.value ?? settings;
  const trim = (): void => {
    if (dragged.value && (dragged.value.first !== settings.first || dragged.value.last !== settings.last)) {
      change(dragged.value);
    }
    dragged.value = undefined;
  };
  const style = { '--count': count, '--first': first, '--last': last, '--aspect': cellAspect(clip) };
  return (
    <div class="filmstrip" style={style}>
      <Marks settings={settings} />
      <Thumbnails clip={clip} />
      {result.value && (
        <Slider
          class={showsPickedFrame.value ? 'picker shown' : 'picker'}
          label="Picked frame"
          value={pickedFrame.value}
          min={first}
          max={last}
          valueAt={(share) => share * count - 0.5}
          onInput={pickFrame}
        >
          <i style={{ '--index': pickedFrame.value }} />
        </Slider>
      )}
      {count > 2 && (
        <>
          <Slider
            class="trim first"
            label="First frame"
            value={first}
            min={0}
            max={last - 1}
            valueAt={(share) => share * count}
            onInput={(index) => (dragged.value = { first: index, last })}
            onRelease={trim}
          />
          <Slider
            class="trim last"
            label="Last frame"
            value={last}
            min={first + 1}
            max={count - 1}
            valueAt={(share) => share * count - 1}
            onInput={(index) => (dragged.value = { first, last: index })}
            onRelease={trim}
          />
        </>
      )}
    </div>
  );
}

function Marks({ settings: { pin, exclude } }: { settings: Settings }): JSX.Element {
  const used = result.value?.panorama.usedFrames ?? [];
  const parts = { used: used.filter((index) => !pin.includes(index)), pinned: pin, 'left out': exclude };
  return (
    <div class="marks">
      {Object.entries(parts).flatMap(([part, indices]) =>
        indices.map((index) => (
          <i key={part + index} data-part={part} title={`Frame ${index}: ${part}`} style={{ '--index': index }} />
        )),
      )}
    </div>
  );
}
