/** A cell of a CSV file. One that is missing or not a number stays empty. */
export type Cell = string | number | undefined;

/** Rows as CSV. Text that a spreadsheet would run as a formula gets a leading apostrophe. */
export function toCsv(rows: readonly (readonly Cell[])[]): string {
  const write = (cell: Cell): string => {
    if (typeof cell !== 'string') return Number.isFinite(cell) ? String(Number(cell?.toPrecision(6))) : '';
    const text = /^[=+\-@\t\r]/.test(cell) ? `'${cell}` : cell;
    return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  };
  return rows.map((row) => `${row.map(write).join(',')}\n`).join('');
}

/** A value as a JSON file. Numbers that are not finite become `null`. */
export function toJson(value: object): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}

/** Rows as lines with their columns lined up: the first to the left, the others to the right. */
export function toColumns(rows: readonly (readonly string[])[]): string[] {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  return rows.map((row) =>
    row
      .map((cell, column) => (column === 0 ? cell.padEnd(widths[0]) : cell.padStart(widths[column])))
      .join('  ')
      .trimEnd(),
  );
}

/** A figure with so many decimals; `∞` if it is infinite, and a dash if there is none. */
export function formatFigure(value: number | undefined, decimals: number): string {
  if (value === undefined || Number.isNaN(value)) return '–';
  return Number.isFinite(value) ? value.toFixed(decimals) : '∞';
}

/** `1 pair`, `2 pairs`. */
export function countOf(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}
