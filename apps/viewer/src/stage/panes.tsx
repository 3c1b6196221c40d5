import type { JSX } from 'preact';
import { useLayoutEffect, useMemo } from 'preact/hooks';
import { Pane, type PaneContent } from './pane.tsx';
import { SharedViewport } from './shared-viewport.ts';
import { Split } from './split.tsx';
import { ZoomButtons } from './zoom-buttons.tsx';

interface PanesProps {
  readonly first: PaneContent;
  readonly second?: PaneContent;
  /** For a parent that moves the view. */
  readonly viewport?: SharedViewport;
}

/** One picture to pan and zoom, or two that share a viewport. */
export function Panes({ first, second, viewport }: PanesProps): JSX.Element {
  const shared = useMemo(() => viewport ?? new SharedViewport(), []);
  const [picture] = (first.pyramid ?? second?.pyramid) || [{ width: 1, height: 1 }];
  const aspect = picture.width / picture.height;
  // The stretch that both pictures show.
  const { x = 0, width = 1 } = second?.berth ?? {};
  const [left, right] = x < 1 && x + width > 0 ? [Math.max(0, x), Math.min(1, x + width)] : [0, 1];
  useLayoutEffect(
    () => shared.setHome({ x: left, y: 0, width: right - left, height: 1 / aspect }),
    [left, right, aspect],
  );

  return (
    <Split
      first={<Pane content={first} shared={shared} />}
      second={second && <Pane content={second} shared={shared} />}
      captions={[first.caption, second?.caption]}
      aspect={aspect}
    >
      <ZoomButtons onZoom={(factor) => shared.zoomBy(factor)} onFit={() => shared.fit()} />
    </Split>
  );
}
