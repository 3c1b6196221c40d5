/** Prints a Markdown table whose first column is text and whose others are figures. */
export function printTable(header, rows) {
  const widths = header.map((_, column) => Math.max(...[header, ...rows].map((row) => (row[column] ?? '').length)));
  const pad = (cell = '', column) => (column === 0 ? cell.padEnd(widths[0]) : cell.padStart(widths[column]));
  const rule = widths.map((width, column) => '-'.repeat(width - 1) + (column === 0 ? '-' : ':'));
  console.log();
  for (const row of [header, rule, ...rows]) console.log(`| ${widths.map((_, i) => pad(row[i], i)).join(' | ')} |`);
}
