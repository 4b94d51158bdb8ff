// A file's table with all its columns, read row by row and never held whole. Its cells are left for the caller to judge.

import { requireBytes } from '../limits.js';
import { bodyRows } from '../table/body.js';
import { type Column, type Leniency, type NumericColumn, numericColumns } from '../table/columns.js';
import type { Row } from '../table/grid.js';
import type { Heading } from '../table/heading.js';
import { isUsed, surveyGrid } from '../table/tabulate.js';
import type { Contents, Document, Reading } from '../types.js';
import { denseOf, layOut } from '../write.js';

export interface Sheet {
  readonly document: Document;
  readonly heading: Heading;
  readonly height: number;
  /** In the file's order. */
  readonly columns: readonly Column[];
  /** Those that make up `readMatrix`'s matrix, in its order. */
  readonly numeric: readonly NumericColumn[];
  rows(): Iterable<Row>;
}

/** @param visit - Gets each row as it is surveyed. */
export function readSheet(
  document: Document,
  options: Reading,
  leniency: (columns: readonly Column[]) => Leniency,
  visit: (row: Row) => void = () => {},
): Sheet {
  const { grid, header = options.header } = document;
  const reading = { ...options, header };
  const { heading, columns, height } = surveyGrid(grid, reading, (row, cells) => {
    if (!document.editor) requireBytes(8 * cells, 'The table', reading);
    visit(row);
  });
  const numeric = numericColumns(columns, grid, reading, leniency(columns));
  const positions = new Set(numeric.map(({ position }) => position));
  const used = columns.filter((column) => positions.has(column.position) || isUsed(column));
  return { document, heading, height, columns: used, numeric, rows: () => bodyRows(grid, heading) };
}

/** An array as rows of fields. */
export function asDocument(contents: Contents, reading: Reading): Document {
  const { format, shape, columns, textColumns } = contents;
  const { rows: height, cols } = contents.matrix;
  requireBytes(8 * height * cols, `A dense ${height} × ${cols} matrix`, reading);
  const matrix = denseOf(contents);
  const records = (): ReturnType<typeof layOut> => layOut(matrix, { matrix, columns, textColumns });
  function* rows(): Generator<Row> {
    let at = 0;
    for (const fields of records().rows) yield { at: ++at, fields };
  }
  return { format, shape, grid: { counts: 'row', rows, names: records().names ?? new Array(cols).fill('') } };
}
