import type { JSX } from 'preact';
import { rivalPanorama } from '../state/details.ts';
import { inViewerWords } from '../state/notices.ts';
import type { Result } from '../state/session.ts';
import { compared, compareWith, pickedFrame, rival } from '../state/view.ts';
import { MethodField } from '../ui/fields.tsx';
import { Segments } from '../ui/segments.tsx';
import { berthOf } from './berth.ts';
import { MethodCaption } from './method-caption.tsx';
import { MethodTable } from './method-table.tsx';
import { Panes } from './panes.tsx';
import { SeamView } from './seam-view.tsx';
import { SplitChoice } from './split.tsx';

/** Methods on the same matches: two panoramas, the two at one seam, or the scores of all. */
export function CompareView({ result }: { result: Result }): JSX.Element {
  return (
    <>
      <div class="toolbar">
        <Segments
          label="Compared"
          value={compared.value}
          onChange={(value) => (compared.value = value)}
          choices={[
            { value: 'panoramas', label: 'Panoramas' },
            { value: 'seam', label: 'At a seam' },
            { value: 'table', label: 'All methods' },
          ]}
        />
        {compared.value !== 'table' && (
          <>
            <MethodField label="Against" value={rival.value} except={result.settings.method} onChange={compareWith} />
            <SplitChoice />
          </>
        )}
      </div>
      {compared.value === 'panoramas' && <RivalPanoramas result={result} />}
      {compared.value === 'seam' && <SeamView result={result} />}
      {compared.value === 'table' && <MethodTable result={result} />}
    </>
  );
}

function RivalPanoramas({ result: { panorama, settings } }: { result: Result }): JSX.Element {
  const { value, failure } = rivalPanorama.outcome.value;
  const drawn = value?.method === rival.value ? value.panorama : undefined;
  const doubts = drawn?.warnings.filter((warning) => !panorama.warnings.includes(warning));
  return (
    <>
      <Panes
        first={{
          name: `Panorama by ${settings.method}`,
          pyramid: panorama.pyramid,
          caption: <MethodCaption method={settings.method} />,
        }}
        second={{
          name: `Panorama by ${rival.value}`,
          pyramid: drawn?.pyramid,
          berth: drawn && berthOf(panorama, drawn, pickedFrame.value),
          caption: <MethodCaption method={rival.value} />,
          failure,
        }}
      />
      <p class="legend">
        The same frames and projection, laid over each other at the picked frame. {doubts?.map(inViewerWords).join(' ')}
      </p>
    </>
  );
}
