import type { JSX } from 'preact';
import type { Score } from '../results.ts';
import { methods } from '../state/session.ts';

/** A method's name and what that stands for, with its figures if there are any. */
export function MethodCaption({ method, score }: { method: string; score?: Score }): JSX.Element {
  const figure = (value: number, decimals: number): string => (Number.isFinite(value) ? value.toFixed(decimals) : '–');
  return (
    <>
      <h2>{method}</h2>
      <p class="summary">{methods.value.find(({ name }) => name === method)?.summary}</p>
      {score?.ok && (
        <dl>
          <dt>Match error</dt>
          <dd>{figure(score.errorPx, 2)} px</dd>
          <dt>1 − NCC</dt>
          <dd>{figure(score.nccRmse, 3)}</dd>
        </dl>
      )}
    </>
  );
}
