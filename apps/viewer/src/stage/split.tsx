import { useSignal } from '@preact/signals';
import { ChevronsLeftRight } from 'lucide-preact';
import type { ComponentChildren, JSX } from 'preact';
import { split } from '../state/view.ts';
import { Segments } from '../ui/segments.tsx';
import { Slider } from '../ui/slider.tsx';

/** Pictures that are wider than this, for their height, lie one above the other and not side by side. */
const WIDE_ASPECT = 2.4;

interface SplitProps {
  /** Each an element of the class `pane`. */
  readonly first: JSX.Element;
  readonly second?: JSX.Element;
  readonly captions: readonly ComponentChildren[];
  readonly aspect: number;
  readonly children?: ComponentChildren;
}

/** One picture, or two with a wipe between them or side by side. */
export function Split({ first, second, captions, aspect, children }: SplitProps): JSX.Element {
  const wipe = useSignal(50);
  const arrangement = !second ? 'single' : split.value === 'side' && aspect > WIDE_ASPECT ? 'stacked' : split.value;
  return (
    <div class={`panes ${arrangement}`} style={{ '--wipe': `${wipe.value}%` }}>
      {first}
      {second}
      {arrangement === 'wipe' && (
        <Slider
          class="wiper"
          label="Wipe"
          value={wipe.value}
          min={0}
          max={100}
          valueAt={(share) => 100 * share}
          onInput={(percent) => (wipe.value = percent)}
        >
          <ChevronsLeftRight />
        </Slider>
      )}
      {captions[0] && <div class="card caption first">{captions[0]}</div>}
      {second && captions[1] && <div class="card caption second">{captions[1]}</div>}
      {children}
    </div>
  );
}

/** The choice of how two pictures share the stage. */
export function SplitChoice(): JSX.Element {
  return (
    <Segments
      label="Arrangement"
      value={split.value}
      onChange={(value) => (split.value = value)}
      choices={[
        { value: 'wipe', label: 'Wipe' },
        { value: 'side', label: 'Side by side' },
      ]}
    />
  );
}
