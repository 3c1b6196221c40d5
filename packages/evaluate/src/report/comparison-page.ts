import { median, quantile } from '@rollstitch/core';
import { MIN_MATCHES } from '../compare/alignment-scores.ts';
import type { Comparison, MethodScore, PairId } from '../compare/comparison.ts';
import { legend, loadCharts, type Axis, type DrawChart } from './chart.ts';
import { columnsOf, rowsOf } from './comparison-columns.ts';
import { exampleSection, type JpegEncoder } from './comparison-pictures.ts';
import { markup, page, type Content, type Markup } from './html.ts';
import { countOf } from './text.ts';

/** Errors are drawn on a logarithmic axis, which cannot reach 0. */
const LEAST_DRAWN_PX = 1e-4;
const PAIRS_NAMED = 6;

/** A comparison as one HTML page that holds its plots and pictures and explains its figures. */
export async function comparisonPage(comparison: Comparison, encode: JpegEncoder): Promise<string> {
  const { footage, pairs, methods, seed, inStretches, literal, tune } = comparison;
  const examples: Markup[] = [];
  for (const example of comparison.examples) examples.push(await exampleSection(example, methods, encode));
  const matches = Math.round(median(pairs.map(({ matchCount }) => matchCount)));
  const title = `${countOf(methods.length, 'method')} on ${footage.name.replace(/^.*[/\\](?=.)/, '')}`;
  return page(
    title,
    markup`
<h1>${title}</h1>
<p class="faint">${countOf(footage.frameCount, 'frame')} of ${footage.width}×${footage.height} ·
${countOf(pairs.length, 'pair')} scored${inStretches && ', in stretches spread over the clip'} ·
typically ${matches} matches a pair · seed ${seed} · made by rollstitch</p>
<p>Each method finds the warp that takes one frame of a pair onto the other. All get the same point matches; those that
use dense flow also read the pixels. ${literal && 'The paper’s methods run to its letter, on descriptor matches.'}
${tune ? 'Every field chooses its smoothness for each pair' : 'Only the meshes choose their smoothness for each pair'}, by
cross-validation. The best figure in a column is marked.</p>
${summary(comparison)}
${plots(comparison, await loadCharts())}
${failures(comparison)}
${examples}`,
  );
}

function summary(comparison: Comparison): Markup {
  const columns = columnsOf(comparison);
  const rows = rowsOf(comparison).map((row) => {
    const cells = columns.map(
      ({ textOf, best }) => markup`<td class="number${textOf(row) === best && ' best'}">${textOf(row)}</td>`,
    );
    return markup`<tr><th scope="row">${row.name}</th>${cells}<td class="faint">${row.summary}</td></tr>`;
  });
  return markup`
<div class="scroll"><table>
<thead><tr><th>Method</th>${columns.map(({ heading }) => markup`<th class="number">${heading}</th>`)}<th>What it is</th></tr></thead>
<tbody>${rows}</tbody>
</table></div>
<dl>${columns.map(({ heading, meaning }) => markup`<dt>${heading}</dt><dd>${meaning}</dd>`)}</dl>`;
}

function plots({ methods, pairs }: Comparison, draw: DrawChart): Content {
  const errorsOf = (method: MethodScore): number[] =>
    method.pairs.map(({ errorPx }) => (errorPx < Infinity ? Math.max(errorPx, LEAST_DRAWN_PX) : NaN));
  const finite = methods.flatMap(errorsOf).filter(Number.isFinite);
  if (finite.length === 0) return undefined;
  const [least, most] = [quantile(finite, 0) / 1.1, quantile(finite, 1) * 1.1];
  const error: Axis = { label: 'Error of a pair (px)', logarithmic: true, range: [least, most] };
  const names = methods.map(({ name }) => name);

  const distribution = methods.map((method) => {
    const sorted = Float64Array.from(errorsOf(method).filter(Number.isFinite)).sort();
    const steps = Array.from(sorted, (x, i) => ({ x, y: (100 * (i + 1)) / pairs.length }));
    return { name: method.name, points: [{ x: least, y: 0 }, ...steps, { x: most, y: steps.at(-1)?.y ?? 0 }] };
  });
  const course = methods.map((method) => ({
    name: method.name,
    points: errorsOf(method).map((y, i) => ({ x: i + 1, y })),
  }));
  const size = { width: 1160, names };
  const share: Axis = { label: 'Pairs with at most that error (%)', range: [0, 101] };
  return markup`
<h2>Errors over all pairs</h2>
<p>The cumulative distribution of the pairs' errors: a curve further to the left is better, and one that stops short of
100% has failed on the rest. Point at a name to pick out its line.</p>
<div class="chart">
${legend(names)}
${draw({ x: error, y: share, series: distribution }, { ...size, height: 420, line: 'steps' })}
${pairs.length > 2 && draw({ x: { label: 'The scored pairs, in order' }, y: error, series: course }, { ...size, height: 300, line: 'plain' })}
</div>`;
}

function failures({ methods, unscoredPairs }: Comparison): Content {
  const items = methods.flatMap(({ name, pairs, rectifyFailure }) => {
    const failed = pairs.filter(({ failure }) => failure !== undefined);
    return [
      failed.length > 0 &&
        markup`<li><b>${name}</b> failed on ${listOf(failed)}. On the first: ${failed[0].failure}</li>`,
      rectifyFailure !== undefined && markup`<li><b>${name}</b> failed to rectify: ${rectifyFailure}</li>`,
    ];
  });
  const unscored =
    unscoredPairs.length > 0 &&
    markup`<li>No method was scored on ${listOf(unscoredPairs)}, for want of ${MIN_MATCHES} matches.</li>`;
  return [...items, unscored].some(Boolean) && markup`<h2>Failures</h2><ul>${items}${unscored}</ul>`;
}

function listOf(pairs: readonly PairId[]): string {
  const named = pairs.slice(0, PAIRS_NAMED).map(({ from, to }) => `${from}–${to}`);
  return `${countOf(pairs.length, 'pair')} (frames ${named.join(', ')}${pairs.length > PAIRS_NAMED ? ', …' : ''})`;
}
