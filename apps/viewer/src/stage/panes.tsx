import { useSignal } from '@preact/signals';
import { ChevronsLeftRight } from 'lucide-preact';
import type { JSX } from 'preact';
import { useLayoutEffect, useMemo } from 'preact/hooks';
import { split } from '../state/view.ts';
import { Segments } from '../ui/segments.tsx';
import { Slider } from '../ui/slider.tsx';
import { Pane, type PaneContent } from './pane.tsx';
import { SharedViewport } from './shared-viewport.ts';
import { ZoomButtons } from './zoom-buttons.tsx';

/** Pictures that are wider than this, for their height, lie one above the other and not side by side. */
const WIDE_ASPECT = 2.4;

/** One picture, or two that share a viewport. */
export function Panes({ first, second }: { first: PaneContent; second?: PaneContent }): JSX.Element {
  const shared = useMemo(() => new SharedViewport(), []);
  const wipe = useSignal(50);
  const [picture] = (first.pyramid ?? second?.pyramid) || [{ width: 1, height: 1 }];
  const aspect = picture.width / picture.height;
  // The stretch that both pictures show.
  const { x = 0, width = 1 } = second?.berth ?? {};
  const [left, right] = x < 1 && x + width > 0 ? [Math.max(0, x), Math.min(1, x + width)] : [0, 1];
  useLayoutEffect(
    () => shared.setHome({ x: left, y: 0, width: right - left, height: 1 / aspect }),
    [left, right, aspect],
  );

  const arrangement = !second ? 'single' : split.value === 'side' && aspect > WIDE_ASPECT ? 'stacked' : split.value;
  return (
    <div class={`panes ${arrangement}`} style={{ '--wipe': `${wipe.value}%` }}>
      <Pane content={first} shared={shared} />
      {second && <Pane content={second} shared={shared} />}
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
      {first.caption && <div class="card caption first">{first.caption}</div>}
      {second?.caption && <div class="card caption second">{second.caption}</div>}
      <ZoomButtons onZoom={(factor) => shared.zoomBy(factor)} onFit={() => shared.fit()} />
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
