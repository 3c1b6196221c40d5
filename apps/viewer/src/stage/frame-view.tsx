import type { Point } from '@rollstitch/core';
import type { JSX } from 'preact';
import type { FrameView as Drawn } from '../results.ts';
import { frameDetail } from '../state/details.ts';
import type { Result } from '../state/session.ts';
import { showsMatches, showsMesh } from '../state/view.ts';
import { Switch } from '../ui/fields.tsx';
import type { PaneContent } from './pane.tsx';
import { Panes } from './panes.tsx';
import { SplitChoice } from './split.tsx';

/** The picked frame before and after its warp, with its matches and the warp's mesh. */
export function FrameView({ result: { settings } }: { result: Result }): JSX.Element {
  const { value: detail, failure } = frameDetail.outcome.value;
  const { before, after } = detail ?? {};
  const remark = after ? `${before?.matches.length} matches` : 'Neither rectified nor in the panorama';
  return (
    <>
      <div class="toolbar">
        <Switch label="Matches" value={showsMatches.value} onChange={(value) => (showsMatches.value = value)} />
        <Switch label="Mesh" value={showsMesh.value} onChange={(value) => (showsMesh.value = value)} />
        <SplitChoice />
      </div>
      {failure && <p class="placeholder">{failure}</p>}
      {before && (
        <Panes
          first={contentOf(before, 'As taken', remark)}
          second={
            after && contentOf(after, after.isRectified ? 'Rectified' : 'In the panorama', `by ${settings.method}`)
          }
        />
      )}
    </>
  );
}

function contentOf({ pyramid, matches, mesh }: Drawn, name: string, remark: string): PaneContent {
  return {
    name,
    pyramid,
    marks: (
      <>
        {showsMesh.value && <path class="mesh" d={pathOf(mesh)} />}
        {showsMatches.value && <path class="tails" d={pathOf(matches)} />}
        {showsMatches.value && <path class="corners" d={pathOf(matches.map((line) => line.slice(0, 1)))} />}
      </>
    ),
    caption: (
      <>
        <h2>{name}</h2>
        <p>{remark}</p>
      </>
    ),
  };
}

/** Each line ends in a step of no length, which makes a single point show as a dot. */
function pathOf(lines: readonly (readonly Point[])[]): string {
  const pointsOf = (line: readonly Point[]): string =>
    line.map(({ x, y }) => `${x.toFixed(1)},${y.toFixed(1)}`).join(' ');
  return lines.map((line) => (line.length > 0 ? `M${pointsOf(line)}h0` : '')).join('');
}
