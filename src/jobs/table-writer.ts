// From new values for some cells to the bytes of the file.

import { labelOf, type TableCell } from '../core/table/cells.js';
import { dateLike, layoutOf, timeIn } from '../core/table/dates.js';
import { sheetEditor } from '../io/sheet/writer.js';
import { type LocatedEdit, numberEdit } from '../io/table/edits.js';
import type { Row } from '../io/table/grid.js';
import { numberOrStray } from '../io/table/strays.js';
import { STYLE_EXAMPLES, styleOf } from '../io/text/number-style.js';
import { parseNumber } from '../io/text/numbers.js';
import type { Editor } from '../io/types.js';
import type { WriteFormat } from '../io/write.js';
import type { TableColumn } from './columns.js';
import type { Block, TableFile } from './table-file.js';

/** Where a job sends a file, a part at a time. */
export interface Destination {
  format: WriteFormat;
  write(bytes: Uint8Array): void | Promise<void>;
}

/** A new value for a cell of a block, where null empties it. */
export interface Change {
  row: number;
  col: number;
  value: TableCell;
  lower?: number;
  upper?: number;
}

export class TableWriter {
  private readonly columns: readonly TableColumn[];
  private readonly styles: ((value: number) => string)[];
  private readonly editor: Editor;
  private readonly destination: Destination;
  /** For each column whose bounds are written, the position of the lower one. */
  private readonly bounds: Map<number, number>;

  /** @param bounded - The columns that get two more, for the ends of their intervals. */
  constructor(file: TableFile, destination: Destination, bounded: readonly TableColumn[] = []) {
    const { sheet, columns, options } = file;
    const added = bounded.flatMap(({ name }) => [`${name} lower`, `${name} upper`]);
    this.columns = columns;
    this.destination = destination;
    this.styles = columns.map((column) => styleFor(column, file));
    this.bounds = new Map(bounded.map((column, k) => [columns.indexOf(column), sheet.heading.width + 2 * k]));
    this.editor = sheetEditor(sheet, { format: destination.format, missing: options.missing, added });
  }

  async write({ rows }: Block, changes: readonly Change[]): Promise<void> {
    const edits = changes.map(({ row, col, value }) => this.edit(rows[row], col, value));
    if (this.bounds.size > 0) {
      const byCell = new Map(changes.map((change) => [change.row * this.columns.length + change.col, change]));
      for (const [i, row] of rows.entries()) {
        for (const [col, position] of this.bounds) {
          const { lower = null, upper = null } = byCell.get(i * this.columns.length + col) ?? {};
          edits.push(
            { ...this.edit(row, col, lower), position },
            { ...this.edit(row, col, upper), position: position + 1 },
          );
        }
      }
    }
    edits.sort((a, b) => a.row.at - b.row.at || a.position - b.position);
    await this.destination.write(this.editor(edits, rows[rows.length - 1].at));
  }

  async end(): Promise<void> {
    await this.destination.write(this.editor([], Number.POSITIVE_INFINITY));
  }

  private edit(row: Row, col: number, value: TableCell): LocatedEdit {
    const { position, numeric } = this.columns[col];
    if (value === null || (typeof value === 'number' && !Number.isFinite(value)))
      return { row, position, value: '', text: '' };
    const text = typeof value === 'number' ? this.styles[col](value) : labelOf(value);
    const isNumber = numeric && !Number.isNaN(parseNumber(text, numeric.decimal));
    return isNumber ? numberEdit(row, numeric, text) : { row, position, value: text, text };
  }
}

/** Writes a number as the column's own are written. It must be asked for before the file's first block. */
export function styleFor(column: TableColumn, file: TableFile): (value: number) => string {
  if (column.role === 'date') return dateStyle(file.examples(column, STYLE_EXAMPLES));
  const { numeric } = column;
  if (column.role !== 'number' || !numeric) return String;
  const isUsual = (text: string): boolean => Number.isFinite(numberOrStray(text, numeric));
  return styleOf(file.examples(column, STYLE_EXAMPLES).filter(isUsual), numeric.decimal, true);
}

/** Writes milliseconds since 1970 as these cells are written. */
export function dateStyle(examples: readonly TableCell[]): (time: number) => string {
  const { layout } = layoutOf(examples);
  const example =
    examples.find((cell) => typeof cell === 'string' && !Number.isNaN(timeIn(cell, layout))) ?? '1970-01-01';
  return (time) => labelOf(dateLike(time, example, layout));
}
