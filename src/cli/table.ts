import { alignedRow, printable } from '../util/text';

/** Formats rows in aligned columns that are safe to print on a terminal. */
export function table(rows: (string | number | null | undefined)[][]): string[] {
  const cells = rows.map((row) => row.map((cell) => printable(String(cell ?? '-'))));
  const widths = (cells[0] ?? []).map((_, column) =>
    cells.reduce((widest, row) => Math.max(widest, row[column]?.length ?? 0), 0),
  );
  return cells.map((row) => alignedRow(row, widths));
}
