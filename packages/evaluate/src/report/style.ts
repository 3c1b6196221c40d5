/** Pointing at a legend's entry picks out its line. The rules are written for this many series. */
const MAX_SERIES = 24;

const HIGHLIGHTS = Array.from(
  { length: MAX_SERIES },
  (_, i) => `.chart:has(li.series-${i}:is(:hover, :focus)) g.series:not(.series-${i}) { opacity: 0.12; }`,
);

/** The style sheet of every report. */
export const STYLE: string = `
:root { color-scheme: light dark; --faint: color-mix(in srgb, currentColor 66%, transparent); --rule: #8884; }
body { margin: 0; font: 15px/1.5 system-ui, sans-serif; }
main { max-width: 1200px; margin: auto; padding: 32px 20px 64px; }
h1 { margin: 0; font-size: 26px; line-height: 1.25; overflow-wrap: anywhere; }
h2 { margin: 44px 0 4px; font-size: 20px; }
h3 { margin: 22px 0 8px; font-size: 15px; }
p, dl { max-width: 86ch; margin: 6px 0 12px; }
.faint, dd { color: var(--faint); }
dl { display: grid; grid-template-columns: max-content 1fr; gap: 6px 16px; max-width: 110ch; font-size: 14px; }
dt { font-weight: 600; }
dd { margin: 0; }
.scroll { overflow-x: auto; margin: 12px 0 20px; }
table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: 6px 10px; border-bottom: 1px solid var(--rule); text-align: left; vertical-align: baseline; }
thead th { vertical-align: bottom; font-size: 13px; }
tbody th { white-space: nowrap; }
td.faint { min-width: 28ch; font-size: 13px; }
.number { text-align: right; white-space: nowrap; }
.best { font-weight: 700; background: #3ca95126; }
.yes, .partly, .no { font-weight: 700; white-space: nowrap; }
.yes { color: #2b9348; }
.partly { color: #b57c00; }
.no { color: #e5484d; }
.grid { display: grid; gap: 16px 12px; grid-template-columns: repeat(auto-fill, minmax(min(var(--cell), 100%), 1fr)); }
figure { margin: 0; }
figcaption { margin-top: 3px; font-size: 12px; line-height: 1.3; }
.chart > svg + svg { margin-top: 20px; }
.chart svg { width: 100%; height: auto; }
.legend { display: flex; flex-wrap: wrap; gap: 2px 18px; margin: 10px 0; padding: 0; list-style: none; cursor: default; }
.legend svg { width: 26px; height: 10px; margin-right: 6px; }
.picture { position: relative; overflow: hidden; border-radius: 4px; background: #8882; }
.picture img { display: block; width: 100%; }
.picture .marker { position: absolute; outline: 2px solid #fff; }
.picture.failed { display: grid; place-items: center; min-height: 96px; padding: 12px; text-align: center; font-size: 13px; }
figure[tabindex] { cursor: zoom-in; }
figure[tabindex]:focus { grid-column: 1 / -1; outline: none; cursor: default; }
${HIGHLIGHTS.join('\n')}
`;
