import type { JSX } from 'preact';
import { change, result, stitching } from '../state/session.ts';
import { mode } from '../state/view.ts';
import { CompareView } from './compare-view.tsx';
import { FrameView } from './frame-view.tsx';
import { LookAround } from './look-around.tsx';
import { Panes } from './panes.tsx';
import { Preview } from './preview.tsx';

/** The picture: the result in the chosen view, or what there is of it so far. */
export function Stage(): JSX.Element {
  const current = result.value;
  if (!current) return <div class="stage">{stitching.progress.value ? <Preview /> : <Stopped />}</div>;
  const { clip, panorama } = current;
  return (
    <div class="stage" key={clip.id}>
      {mode.value === 'panorama' && <Panes first={{ name: 'Panorama', pyramid: panorama.pyramid }} />}
      {mode.value === 'around' && <LookAround panorama={panorama} />}
      {mode.value === 'compare' && <CompareView result={current} />}
      {mode.value === 'frame' && <FrameView result={current} />}
    </div>
  );
}

function Stopped(): JSX.Element {
  return (
    <div class="placeholder">
      <h2>No panorama yet</h2>
      <p>Trim the clip or change a setting below, or drop other footage here.</p>
      <button class="button" onClick={() => change({})}>
        Stitch again
      </button>
    </div>
  );
}
