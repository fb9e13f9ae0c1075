import type { Table } from '../../../app/bench/history/tables.ts';
import { textTable } from '../text-table.ts';

/** A note or a name from another bench must not move the cursor or recolour the terminal. */
export function plainLine(text: string): string {
  return text.replaceAll(/[\p{Cc}\u202A-\u202E\u2066-\u2069]+/gu, ' ');
}

export function printWarning(text: string): void {
  process.stderr.write(`notchbench: warning: ${plainLine(text)}\n`);
}

/** Columns in which no row has anything are left out. */
export function layOut({ columns, rows }: Table): string {
  const used = columns.map((_, column) => rows.some((row) => row[column] !== ''));
  const lines = [columns, ...rows].map((row) => row.filter((_, column) => used[column]).map(plainLine));
  return textTable(lines, columns.length);
}
