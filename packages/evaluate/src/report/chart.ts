import type { Point } from '@rollstitch/core';
import { Markup, markup } from './html.ts';

/** A named line. */
export interface Series {
  readonly name: string;
  readonly points: readonly Point[];
}

/** One axis of a chart. */
export interface Axis {
  readonly label: string;
  readonly logarithmic?: boolean;
  /** Default: that of the points, from 0 on a linear y axis. */
  readonly range?: readonly [number, number];
}

/** Lines on two axes. */
export interface Chart {
  readonly x: Axis;
  readonly y: Axis;
  readonly series: readonly Series[];
}

/** How a chart is drawn. */
export interface ChartStyle {
  readonly width: number;
  readonly height: number;
  /** All the series that share its legend, so that each keeps its colour from chart to chart. */
  readonly names: readonly string[];
  readonly line: 'dotted' | 'plain' | 'steps';
  /** Whether the chart names its own lines, to stand alone. */
  readonly labelled?: boolean;
}

/** Draws a chart as SVG. */
export type DrawChart = (chart: Chart, style: ChartStyle) => Markup;

const COLOURS = ['#4269d0', '#e5484d', '#2b9348', '#e69f00', '#a463f2', '#17a5b8', '#9c6b4e', '#e8699f'];
/** Once the colours run out they repeat with these. */
const DASHES = ['none', '6 3', '2 3'];

/** Loads the plotting library, which is large and which nothing but a report needs. */
export async function loadCharts(): Promise<DrawChart> {
  const [Plot, { parseHTML }] = await Promise.all([import('@observablehq/plot'), import('linkedom')]);
  const { document } = parseHTML('<html></html>');
  return ({ x, y, series }, { width, height, names, line, labelled }) => {
    const marks = series.flatMap(({ name, points }, position) => {
      const index = names.indexOf(name);
      const { colour, dash } = strokeOf(index);
      const common = { x: 'x', y: 'y', className: `series series-${index}` };
      const curve = line === 'steps' ? 'step-after' : 'linear';
      const strokeWidth = line === 'plain' ? 1.1 : 1.8;
      const place = { frameAnchor: 'top-left', dx: 8, dy: 4 + 15 * position } as const;
      return [
        Plot.line(points, {
          ...common,
          curve,
          strokeWidth,
          stroke: colour,
          strokeDasharray: dash,
        }),
        line === 'dotted' ? Plot.dot(points, { ...common, fill: colour, r: 2.4 }) : null,
        labelled ? Plot.text([name], { ...place, fill: colour, fontWeight: 600 }) : null,
      ];
    });
    const scaleOf = ({ label, logarithmic, range }: Axis): object => ({
      label,
      labelArrow: 'none',
      grid: true,
      domain: range,
      ...(logarithmic && { type: 'log', tickFormat: '~g' }),
    });
    const svg = Plot.plot({
      ...{ document, width, height, marks, marginTop: 28, marginBottom: 42, marginLeft: 44 },
      style: { fontSize: '12px' },
      x: { ...scaleOf(x), labelAnchor: 'center' },
      y: { ...scaleOf(y), zero: !y.logarithmic, nice: !y.logarithmic && !y.range },
    });
    svg.setAttribute('xmlns', 'http://www.w3.org/2000/svg');
    svg.setAttribute('role', 'img');
    svg.setAttribute('aria-label', `${y.label} against ${x.label}`);
    return new Markup(svg.outerHTML);
  };
}

/** The legend of a set of charts. Within an element of class `chart`, pointing at an entry picks out its line. */
export function legend(names: readonly string[]): Markup {
  const entries = names.map((name, index) => {
    const { colour, dash } = strokeOf(index);
    const sample = markup`<svg viewBox="0 0 26 10"><path d="M0 5H26" stroke="${colour}" stroke-width="3" stroke-dasharray="${dash}"/></svg>`;
    return markup`<li class="series-${index}" tabindex="0">${sample}${name}</li>`;
  });
  return markup`<ul class="legend">${entries}</ul>`;
}

function strokeOf(index: number): { colour: string; dash: string } {
  return { colour: COLOURS[index % COLOURS.length], dash: DASHES[Math.floor(index / COLOURS.length) % DASHES.length] };
}
