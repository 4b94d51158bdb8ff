import type { Matrix } from '../../core/matrix.js';
import { defaultName } from '../choose.js';
import { invalidFile } from '../failure.js';
import { allocateMatrix, requireBytes } from '../limits.js';
import { parseNumber } from '../text/numbers.js';
import type { Contents, Reading, TextColumn } from '../types.js';
import { bodyRows } from './body.js';
import { type Column, type NumericColumn, numericColumns } from './columns.js';
import type { Field, Grid, Row } from './grid.js';
import { findHeading, type Heading } from './heading.js';
import { missingTest, Survey } from './survey.js';

/** About what a column's survey and name take, whatever its length. */
const BYTES_PER_COLUMN = 1024;

export interface Tabulation {
  contents: Omit<Contents, 'format'> & { matrix: Matrix; textColumns: TextColumn[] };
  /** Where each column of the matrix came from. */
  numeric: readonly NumericColumn[];
  /** Where each row of the matrix came from. */
  rows(): Iterable<Row>;
}

/**
 * Turns a grid into a matrix and text columns, in two passes. The first surveys every cell, so that nothing is decided
 * on a sample and the matrix is allocated once, at its size. The second fills it.
 */
export function tabulate(grid: Grid, reading: Reading): Tabulation {
  const { heading, columns, height } = surveyGrid(grid, reading, (_, cells) =>
    requireBytes(8 * cells, 'The table', reading),
  );
  const { names } = heading;
  const isMissing = missingTest(reading.missing);
  const numeric = numericColumns(columns, grid, reading);
  const matrix = allocateMatrix(height, numeric.length, reading);
  const textColumns = emptyTextColumns(columns, numeric);
  let k = 0;
  for (const { fields } of bodyRows(grid, heading)) {
    for (const { position, decimal } of numeric) {
      const field = fields[position] ?? '';
      matrix.data[k++] = isMissing(field)
        ? Number.NaN
        : typeof field === 'number'
          ? field
          : parseNumber(field, decimal);
    }
    for (const { position, values } of textColumns) values.push(toText(fields[position] ?? ''));
  }

  return {
    contents: {
      matrix,
      columns: names && numeric.map(({ name }) => name),
      rowNames: textColumns.find(({ values }) => namesRows(values))?.values,
      textColumns,
    },
    numeric,
    rows: () => bodyRows(grid, heading),
  };
}

/** Reads every cell once. `visit` gets each row of data, and the count of cells so far. */
export function surveyGrid(
  grid: Grid,
  reading: Reading,
  visit: (row: Row, cells: number) => void,
): { heading: Heading; columns: Column[]; height: number } {
  const heading = findHeading(grid, reading);
  const { names, width } = heading;
  const isMissing = missingTest(reading.missing);
  requireBytes(width * BYTES_PER_COLUMN, `Reading ${width} columns`, reading);
  const columns = Array.from({ length: width }, (_, position): Column => {
    const name = names?.[position];
    const isFixed = grid.fixed?.has(position);
    return { position, name: name || defaultName(position), named: Boolean(name), survey: new Survey(), isFixed };
  });

  let height = 0;
  for (const row of bodyRows(grid, heading, reading.notes)) {
    const { at, fields } = row;
    for (let j = Math.min(width, fields.length) - 1; j >= 0; j--) {
      columns[j].survey.add(isMissing(fields[j]) ? Number.NaN : fields[j], at);
    }
    visit(row, ++height * width);
  }
  if (height === 0) throw invalidFile('The file has no rows of data.');
  return { heading, columns, height };
}

/** False for what a spare delimiter leaves behind. */
export const isUsed = ({ named, survey }: Column): boolean =>
  named || Boolean(survey.bare ?? survey.words) || survey.units.size + survey.missing > 0;

function emptyTextColumns(columns: readonly Column[], numeric: readonly Column[]): TextColumn[] {
  const taken = new Set(numeric.map(({ position }) => position));
  return columns
    .filter((column) => !taken.has(column.position) && isUsed(column))
    .map(({ name, position }) => ({ name, position, values: [] }));
}

export function toText(field: Field): string {
  if (typeof field === 'string') return field.normalize();
  return Number.isNaN(field) ? '' : String(field);
}

/** Whether the values tell rows apart, and are not measurements that were left out. Sorting needs less room than a set. */
export function namesRows(values: readonly string[]): boolean {
  if (values.includes('') || values.slice(0, 20).every((value) => /^-?\d*[.,]\d+$/.test(value))) return false;
  const first = values.slice(0, 1000);
  if (new Set(first).size < first.length) return false;
  return values.toSorted().every((value, i, sorted) => value !== sorted[i + 1]);
}
