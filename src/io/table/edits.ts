import { STYLE_EXAMPLES, styleOf } from '../text/number-style.js';
import { parseNumber } from '../text/numbers.js';
import type { Edits } from '../types.js';
import type { NumericColumn } from './columns.js';
import type { Field, Row } from './grid.js';
import { numberOrStray } from './strays.js';
import type { Tabulation } from './tabulate.js';

export interface LocatedEdit {
  row: Row;
  /** The index among the row's fields. It may lie beyond the last. */
  position: number;
  /** For a format whose cells have types. A number is rounded as its column is, and "" empties the cell. */
  value: Field;
  /** The value, written in its column's style. */
  text: string;
}

/** A number takes the type of the cell that it replaces if that is a number too, and else its column's. */
export function numberEdit(row: Row, column: NumericColumn, text: string): LocatedEdit {
  const { position, survey, decimal } = column;
  const old = row.fields[position] ?? '';
  const isAllText = survey.typed === 0 && (survey.bare !== undefined || survey.units.size > 0);
  const staysText = isAllText || (typeof old === 'string' && Number.isFinite(numberOrStray(old, column)));
  return { row, position, value: staysText ? text : parseNumber(text, decimal), text };
}

/** Finds the field behind each edited cell, in the order of the file. */
export function* locateEdits(table: Tabulation, { cells, styleByRow }: Edits): Generator<LocatedEdit> {
  const { numeric } = table;
  const styles = styleByRow ? [] : columnStyles(table, new Set(cells.map(({ col }) => col)));
  const sorted = cells.toSorted((a, b) => a.row - b.row || numeric[a.col].position - numeric[b.col].position);
  let [i, next] = [0, 0];
  for (const row of table.rows()) {
    if (next === sorted.length) return;
    const rowStyle = styleByRow && sorted[next].row === i ? styleOfRow(table, row) : undefined;
    for (; sorted[next]?.row === i; next++) {
      const { col, value } = sorted[next];
      const column = rowStyle ? { ...numeric[col], decimal: numeric[0].decimal } : numeric[col];
      yield numberEdit(row, column, (rowStyle ?? styles[col])(value));
    }
    i++;
  }
}

function styleOfRow({ numeric }: Tabulation, { fields }: Row): (value: number) => string {
  const examples = numeric.slice(0, STYLE_EXAMPLES).map(({ position }) => String(fields[position]));
  return styleOf(examples, numeric[0].decimal);
}

function columnStyles({ contents, numeric, rows }: Tabulation, edited: Set<number>): ((value: number) => string)[] {
  const examples = numeric.map((): string[] => []);
  const wanting = new Set(edited);
  let i = 0;
  for (const { fields } of rows()) {
    if (wanting.size === 0) break;
    for (const col of wanting) {
      if (!Number.isNaN(contents.matrix.data[i * numeric.length + col])) {
        examples[col].push(String(fields[numeric[col].position]));
      }
      if (examples[col].length === STYLE_EXAMPLES) wanting.delete(col);
    }
    i++;
  }
  return numeric.map(({ decimal }, col) => styleOf(examples[col], decimal));
}
