// What one cell of a table holds, and how it reads as a number or a label.

/** A cell of a table. `null` is a hole. */
export type TableCell = number | string | boolean | bigint | Date | null;

/** The cells of one column. Plain numbers are packed, with NaN for a hole. */
export type ColumnCells = Float64Array | readonly TableCell[];

const DECIMAL = /^\s*[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?\s*$/i;
/** Holes among numbers and dates only: in a column of regions, "NA" is North America. */
const NOTHING = /^\s*(#?n\/?a|nan|null|none|nat|missing|[-?.])?\s*$/i;

export function cellAt(cells: ColumnCells, row: number): TableCell {
  const cell = cells[row];
  return Number.isNaN(cell) ? null : cell;
}

/** A cell as a number, or NaN. Digits in a string count, as a CSV parser leaves them. */
export function numberIn(cell: TableCell): number {
  if (typeof cell === 'number') return cell;
  return typeof cell === 'bigint' || (typeof cell === 'string' && DECIMAL.test(cell)) ? Number(cell) : Number.NaN;
}

/** Whether a cell of a column of numbers or dates is a hole, or a word for one. */
export function saysNothing(cell: TableCell): boolean {
  return cell === null || (typeof cell === 'string' && NOTHING.test(cell));
}

/** A known cell as the name of a level. */
export function labelOf(cell: TableCell): string {
  return cell instanceof Date ? cell.toISOString() : String(cell);
}

/** A column as numbers, with NaN for all that is not one. Packed columns are not copied. */
export function numbersIn(cells: ColumnCells): Float64Array {
  return cells instanceof Float64Array ? cells : Float64Array.from(cells, numberIn);
}
