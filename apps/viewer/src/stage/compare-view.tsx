import type { JSX } from 'preact';
import type { Score } from '../results.ts';
import { ownScore, rivalPanorama, rivalScore } from '../state/details.ts';
import type { Result } from '../state/session.ts';
import { compared, compareWith, pickedFrame, rival } from '../state/view.ts';
import { MethodField } from '../ui/fields.tsx';
import { Segments } from '../ui/segments.tsx';
import { berthOf } from './berth.ts';
import type { PaneContent } from './pane.tsx';
import { Panes, SplitChoice } from './panes.tsx';

/** Two methods on the same matches: their panoramas, or how they lay the picked frame over the next. */
export function CompareView({ result }: { result: Result }): JSX.Element {
  const { method } = result.settings;
  const [ours, theirs] = [overlayPane(method, ownScore), overlayPane(rival.value, rivalScore)];
  return (
    <>
      <div class="toolbar">
        <MethodField label="Against" value={rival.value} except={method} onChange={compareWith} />
        <Segments
          label="Compared"
          value={compared.value}
          onChange={(value) => (compared.value = value)}
          choices={[
            { value: 'panoramas', label: 'Panoramas' },
            { value: 'overlays', label: 'Red/green' },
          ]}
        />
        <SplitChoice />
      </div>
      {compared.value === 'overlays' ? (
        <>
          <Panes first={ours} second={theirs} />
          <p class="legend">One frame is red and the other green. Where they agree, the result is yellow.</p>
        </>
      ) : (
        <RivalPanoramas result={result} captions={[ours.caption, theirs.caption]} />
      )}
    </>
  );
}

function RivalPanoramas({ result, captions }: { result: Result; captions: PaneContent['caption'][] }): JSX.Element {
  const { panorama, settings } = result;
  const { value, failure } = rivalPanorama.outcome.value;
  const drawn = value?.method === rival.value ? value : undefined;
  return (
    <>
      <Panes
        first={{ name: `Panorama by ${settings.method}`, pyramid: panorama.pyramid, caption: captions[0] }}
        second={{
          name: `Panorama by ${rival.value}`,
          pyramid: drawn?.panorama.pyramid,
          berth: drawn && berthOf(panorama, drawn.panorama, pickedFrame.value),
          caption: captions[1],
          failure,
        }}
      />
      {drawn?.part && (
        <p class="legend">
          The sweep is too wide for the plane of {drawn.method}, which shows frames {drawn.part.first} to{' '}
          {drawn.part.last}. Pick another frame to see another part.
        </p>
      )}
    </>
  );
}

function overlayPane(method: string, { outcome }: typeof ownScore): PaneContent {
  const { value, failure } = outcome.value;
  const score = value?.method === method ? value : undefined;
  return {
    name: `Overlay by ${method}`,
    pyramid: score?.ok ? score.overlay : undefined,
    failure: score?.ok === false ? `Frames ${score.from} and ${score.to} cannot be aligned: ${score.reason}.` : failure,
    caption: (
      <>
        <h2>{method}</h2>
        {score && <Figures score={score} />}
      </>
    ),
  };
}

function Figures({ score }: { score: Score }): JSX.Element {
  return (
    <dl>
      <dt title="The median distance by which the matches of the two frames miss each other">Match error</dt>
      <dd>{score.ok ? `${score.errorPx.toFixed(2)} px` : 'no fit'}</dd>
      <dt title="The RMSE of 1 − NCC over 3×3 windows where the two frames overlap. Lower is better">1 − NCC</dt>
      <dd>{score.ok ? score.nccRmse.toFixed(3) : '–'}</dd>
      <dt>Frames</dt>
      <dd>
        {score.from}, {score.to}
      </dd>
    </dl>
  );
}
