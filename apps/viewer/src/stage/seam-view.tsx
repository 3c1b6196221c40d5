import type { Rect } from '@rollstitch/core';
import { ChevronLeft, ChevronRight, ZoomIn } from 'lucide-preact';
import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import { nameOfFrame } from '../recipe/names.ts';
import type { Score } from '../results.ts';
import { seamDuel } from '../state/details.ts';
import type { Result } from '../state/session.ts';
import { chosenSeam, rival, seams } from '../state/view.ts';
import { IconButton } from '../ui/fields.tsx';
import { MethodCaption } from './method-caption.tsx';
import type { PaneContent } from './pane.tsx';
import { Panes } from './panes.tsx';
import { SharedViewport } from './shared-viewport.ts';

/** How each of two methods lays the frames of one seam over each other, in red and green. */
export function SeamView({ result: { clip, settings } }: { result: Result }): JSX.Element {
  const viewport = useMemo(() => new SharedViewport(), []);
  const { value, failure } = seamDuel.outcome.value;
  if (seams.value.length === 0) return <p class="placeholder">This panorama is one frame, and has no seam.</p>;
  if (value?.method !== rival.value) return <p class="placeholder">{failure}</p>;

  const { seam, scores, spot } = value;
  const position = seams.value.findIndex(({ from, to }) => from === seam.from && to === seam.to);
  const turnTo = (next: number): void => void (chosenSeam.value = seams.value.at(next % seams.value.length));
  const zoomTo = ({ x, y, width: side }: Rect): void => {
    const unit = scores[0].ok ? scores[0].overlay[0].width : 1;
    viewport.show({
      x: (x - side / 2) / unit,
      y: (y - side / 2) / unit,
      width: (2 * side) / unit,
      height: (2 * side) / unit,
    });
  };
  return (
    <>
      <Panes
        viewport={viewport}
        first={paneOf(settings.method, scores[0], spot)}
        second={paneOf(value.method, scores[1], spot)}
      />
      <div class="toolbar below">
        <div class="row">
          <IconButton label="Previous seam" icon={<ChevronLeft />} onClick={() => turnTo(position - 1)} />
          <p class="seam-name">
            {nameOfFrame(clip, seam.from)} in red, {nameOfFrame(clip, seam.to)} in green
          </p>
          <IconButton label="Next seam" icon={<ChevronRight />} onClick={() => turnTo(position + 1)} />
        </div>
        {spot && (
          <button class="button" onClick={() => zoomTo(spot)}>
            <ZoomIn />
            Largest difference
          </button>
        )}
      </div>
      <p class="legend">
        Where the frames agree, the result is yellow. 1 − NCC is how unlike their detail is: 0 is the same, and 1
        unrelated.
      </p>
    </>
  );
}

function paneOf(method: string, score: Score, spot?: Rect): PaneContent {
  const ring = spot && `M${spot.x} ${spot.y}h${spot.width}v${spot.height}h${-spot.width}z`;
  return {
    name: `Overlay by ${method}`,
    pyramid: score.ok ? score.overlay : undefined,
    failure: score.ok ? undefined : `${method} cannot align these: ${score.reason}.`,
    caption: <MethodCaption method={method} score={score} />,
    marks: (
      <>
        <path class="halo" d={ring} />
        <path class="spot" d={ring} />
      </>
    ),
  };
}
