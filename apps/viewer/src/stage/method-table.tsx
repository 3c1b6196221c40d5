import { batch } from '@preact/signals';
import { Download } from 'lucide-preact';
import type { JSX } from 'preact';
import type { Ranking } from '../results.ts';
import { ranking } from '../state/details.ts';
import { download } from '../state/saving.ts';
import type { Result } from '../state/session.ts';
import { compared, compareWith } from '../state/view.ts';

const COLUMNS = [
  { heading: 'Error px', field: 'medianErrorPx', decimals: 3 },
  { heading: '1 − NCC', field: 'nccRmse', decimals: 3 },
  { heading: 'ms a pair', field: 'msPerPair', decimals: 1 },
] as const;

/** Every method's error and time, best first. */
export function MethodTable({ result: { settings } }: { result: Result }): JSX.Element {
  const { value, failure } = ranking.outcome.value;
  if (!value) return <p class="placeholder">{failure ?? 'Every method is being run on the same matches.'}</p>;
  const rows = value.methods.toSorted((a, b) => a.medianErrorPx - b.medianErrorPx || 0);
  const lookAt = (method: string): void =>
    batch(() => {
      compareWith(method);
      compared.value = 'seam';
    });
  return (
    <div class="sheet">
      <p>
        Over {value.pairCount === 1 ? 'one pair' : `${value.pairCount} pairs`}; lower is better. The error is the median
        miss on matches that no method saw. 1 − NCC is how unlike the aligned frames’ detail is: 0 is the same, and 1
        unrelated.
      </p>
      <ReportFiles files={value.files} />
      <table>
        <thead>
          <tr>
            <th>Method</th>
            {COLUMNS.map(({ heading }) => (
              <th key={heading}>{heading}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row) => (
            <tr key={row.name}>
              <th scope="row">
                <button class="link" disabled={row.name === settings.method} onClick={() => lookAt(row.name)}>
                  {row.name}
                </button>
                <small>
                  {row.summary}
                  {row.failureCount > 0 && `. Failed on ${row.failureCount} of ${value.pairCount} pairs`}
                </small>
              </th>
              {COLUMNS.map(({ field, decimals }) => (
                <td
                  key={field}
                  class={rows.some((other) => other[field] < row[field]) || !Number.isFinite(row[field]) ? '' : 'best'}
                >
                  {Number.isFinite(row[field]) ? row[field].toFixed(decimals) : '–'}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

function ReportFiles({ files }: Pick<Ranking, 'files'>): JSX.Element {
  return (
    <div class="row">
      {Object.entries(files).map(([name, text]) => (
        <button key={name} class="button" onClick={() => download(new Blob([text]), name)}>
          <Download />
          {name}
        </button>
      ))}
    </div>
  );
}
