import type { JSX } from 'preact';
import type { Pyramid, Score } from '../results.ts';
import { ownScore, rivalPanorama, rivalScore } from '../state/details.ts';
import type { Result } from '../state/session.ts';
import { compared, compareWith, pickedFrame, rival } from '../state/view.ts';
import { MethodField } from '../ui/fields.tsx';
import { Segments } from '../ui/segments.tsx';
import { berthOf } from './berth.ts';
import type { PaneContent } from './pane.tsx';
import { Panes, SplitChoice } from './panes.tsx';

/** Two methods on the same matches: their panoramas, or how they lay the picked frame over the next. */
export function CompareView({ result: { settings, panorama } }: { result: Result }): JSX.Element {
  const showsOverlays = compared.value === 'overlays';
  const { value: drawn, failure } = rivalPanorama.outcome.value;
  const other = drawn?.method === rival.value ? drawn.panorama : undefined;
  const first = contentOf(settings.method, ownScore, showsOverlays ? undefined : { pyramid: panorama.pyramid });
  const second = contentOf(
    rival.value,
    rivalScore,
    showsOverlays
      ? undefined
      : { pyramid: other?.pyramid, berth: other && berthOf(panorama, other, pickedFrame.value), failure },
  );
  return (
    <>
      <div class="toolbar">
        <MethodField label="Against" value={rival.value} except={settings.method} onChange={compareWith} />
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
      <Panes key={compared.value} first={first} second={second} />
    </>
  );
}

/** A method's pane: its panorama if one is given, or else its overlay. */
function contentOf(
  method: string,
  { outcome }: typeof ownScore,
  panorama?: Pick<PaneContent, 'pyramid' | 'berth'> & { readonly failure?: string },
): PaneContent {
  const score = outcome.value.value?.method === method ? outcome.value.value : undefined;
  const overlay: Pyramid | undefined = score?.ok ? score.overlay : undefined;
  const failure = panorama?.failure ?? outcome.value.failure;
  return {
    name: `${panorama ? 'Panorama' : 'Overlay'} by ${method}`,
    pyramid: panorama ? panorama.pyramid : overlay,
    berth: panorama?.berth,
    caption: (
      <>
        <h2>{method}</h2>
        {score && <Figures score={score} />}
        {failure && <p class="failure">{failure}</p>}
      </>
    ),
  };
}

function Figures({ score }: { score: Score }): JSX.Element {
  const frames = `frames ${score.from} and ${score.to}`;
  if (!score.ok) {
    return (
      <p class="failure">
        Cannot align {frames}: {score.reason}.
      </p>
    );
  }
  return (
    <dl>
      <dt title={`The median distance by which the matches of ${frames} miss each other`}>Match error</dt>
      <dd>{score.errorPx.toFixed(2)} px</dd>
      <dt title={`The RMSE of 1 − NCC over 3×3 windows where ${frames} overlap. Lower is better`}>1 − NCC</dt>
      <dd>{score.nccRmse.toFixed(3)}</dd>
      <dt>Frames</dt>
      <dd>
        {score.from}, {score.to}
      </dd>
    </dl>
  );
}
