import type { Figure, Panel } from '../reproduce/experiment.ts';
import type { Reproduction } from '../reproduce/reproduce-paper.ts';
import { legend, loadCharts, type DrawChart } from './chart.ts';
import { markup, page, type Markup } from './html.ts';
import { countOf, toCsv, toJson } from './text.ts';

const PLOT = { width: 380, height: 260, line: 'dotted' } as const;

/** The claims and their verdicts as lines for a terminal. */
export function reproductionTable({ claims }: Reproduction): string[] {
  return claims.flatMap(({ claim, measured, holds }) => [`${holds.padEnd(8)}${claim}`, `        ${measured}`]);
}

/**
 * The text of `report.html`, `results.json`, `results.csv` and of each plot in `plots/`, by file name.
 *
 * @example
 * await writeFiles('paper/', await reproductionFiles(await lastValueFrom(reproducePaper())));
 */
export async function reproductionFiles(reproduction: Reproduction): Promise<Record<string, string>> {
  const draw = await loadCharts();
  const panels = reproduction.figures.flatMap((figure) => figure.panels);

  const rows = panels.flatMap(({ id, series }) =>
    series.flatMap(({ name, points }) => points.map(({ x, y }) => [id, name, x, y])),
  );
  return {
    'report.html': reproductionPage(reproduction, draw),
    'results.json': toJson(reproduction),
    'results.csv': toCsv([['plot', 'method', 'x', 'y'], ...rows]),
    ...Object.fromEntries(
      panels.map((panel) => [
        `plots/${panel.id}.svg`,
        draw(panel, { ...PLOT, names: namesIn([panel]), labelled: true }).text,
      ]),
    ),
  };
}

function reproductionPage(reproduction: Reproduction, draw: DrawChart): string {
  const { configurations, seed, claims, figures } = reproduction;
  const title = 'The synthetic experiments of Zhuang and Tran, reproduced';
  const verdicts = claims.map(
    ({ claim, measured, holds }) =>
      markup`<tr><td>${claim}</td><td>${measured}</td><td class="${holds}">${holds}</td></tr>`,
  );
  return page(
    title,
    markup`
<h1>${title}</h1>
<p class="faint">“Image Stitching and Rectification for Hand-Held Cameras”, ECCV 2020 · seed ${seed} · made by rollstitch</p>
<p>A rolling-shutter camera of 1280×720 pixels and 60° sees 100 points of a random plane in two consecutive frames, each
scanline from its exact pose. Every plotted point is the mean of ${countOf(configurations, 'random configuration')} of
the plane and the directions of motion. Lower is better.</p>
<dl>
<dt>GS-disc, GS-diff</dt><dd>The global shutter’s homography, discrete and differential.</dd>
<dt>RS-ConstAcc</dt><dd>The paper’s rolling-shutter differential homography, under a constant acceleration k. It runs
to the letter, with k free, unless it is marked “prior on k”: that is how the method <code>rs</code> runs it.</dd>
<dt>APAP, RS-APAP</dt><dd>Fields of local GS-disc and RS-ConstAcc homographies, fitted to the matches within about σ.</dd>
<dt>γ</dt><dd>The share of the frame period that the shutter takes to cross the picture.</dd>
<dt>‖ω‖, ‖v‖</dt><dd>The turn from frame to frame, and the travel as a share of the scene’s depth.</dd>
</dl>
<h2>Claims</h2>
<div class="scroll"><table><thead><tr><th>The paper says</th><th>Measured</th><th>Holds</th></tr></thead><tbody>${verdicts}</tbody></table></div>
${figures.map((figure) => figureSection(figure, draw))}`,
  );
}

function figureSection({ title, caption, panels }: Figure, draw: DrawChart): Markup {
  const names = namesIn(panels);
  const plots = panels.map((panel) => {
    const failed = panel.failureCount > 0 && `${panel.failureCount} of ${panel.fitCount} fits failed and are left out`;
    return markup`<figure><figcaption><b>${panel.title}</b> <span class="faint">${failed}</span></figcaption>${draw(panel, { ...PLOT, names })}</figure>`;
  });
  return markup`
<h2>${title}</h2>
<p>${caption}</p>
<div class="chart">${legend(names)}<div class="grid" style="--cell: 320px">${plots}</div></div>`;
}

function namesIn(panels: readonly Panel[]): string[] {
  return [...new Set(panels.flatMap(({ series }) => series.map(({ name }) => name)))];
}
