// `complete` on sparse input, whose stored entries are the known cells: ratings, or a sparse matrix.

import type { CompletionModel } from '../completion/index.js';
import { LowRankError } from '../core/errors.js';
import { Matrix } from '../core/matrix.js';
import { SparseMatrix } from '../core/sparse-matrix.js';
import { defaultName } from '../io/choose.js';
import { plural } from '../io/failure.js';
import type { Table } from '../io/types.js';
import type { TableLike } from '../io/write.js';
import { warningsOfLookalikes } from '../jobs/samples/samples.js';
import { printNote, printWarning } from './terminal.js';

export interface Ratings {
  known: SparseMatrix;
  rowNames: string[];
  columns: string[];
  /** The name of the file's first field, such as "userId". */
  firstHeading?: string;
}

export interface Estimate {
  row: number;
  col: number;
  value: number;
}

export function ratingsOf(
  { matrix, rowNames, columns, textColumns }: Table<SparseMatrix>,
  transposed = false,
): Ratings {
  const rows = rowNames ?? Array.from({ length: matrix.rows }, (_, i) => `row ${i + 1}`);
  const cols = columns ?? Array.from({ length: matrix.cols }, (_, j) => defaultName(j));
  const firstHeading = textColumns.at(0)?.name;
  for (const warning of [rowNames, columns].flatMap((labels) => warningsOfLookalikes(labels))) printWarning(warning);
  if (!transposed) return { firstHeading, known: matrix, rowNames: rows, columns: cols };
  return {
    firstHeading,
    known: rearranged(matrix, matrix.cols, matrix.rows, (i, j) => [j, i]),
    rowNames: cols,
    columns: rows,
  };
}

/** The ratings with a saved model's columns. Those of columns that it has not seen say nothing to it. */
export function withColumns(ratings: Ratings, columns: string[]): Ratings {
  const places = placesOf(columns);
  const moved = ratings.columns.map((name) => places.get(name) ?? -1);
  const known = rearranged(ratings.known, ratings.known.rows, columns.length, (i, j) => [i, moved[j]]);
  const dropped = ratings.known.data.length - known.data.length;
  if (known.data.length === 0)
    throw new LowRankError('INVALID_SHAPE', 'The model knows none of the columns that have a value.');
  if (dropped > 0) printNote(`Left out ${plural(dropped, 'value')} in columns that the model has not seen.`);
  return { ...ratings, known, columns };
}

/** For each row, the `top` highest estimates among its unknown cells. */
export function bestUnknown({ known }: Ratings, predict: CompletionModel['predict'], top: number): Estimate[] {
  return Array.from({ length: known.rows }, (_, row) => {
    const best: Estimate[] = [];
    for (let col = 0, next = known.indptr[row]; col < known.cols; col++) {
      if (next < known.indptr[row + 1] && known.indices[next] === col) {
        next++;
        continue;
      }
      const value = predict(row, col);
      if (best.length === top && value <= best[top - 1].value) continue;
      best.splice(best.findLastIndex((other) => other.value >= value) + 1, 0, { row, col, value });
      if (best.length > top) best.pop();
    }
    return best;
  }).flat();
}

/** Lines of row, column and estimate. */
export function estimatesTable(
  { rowNames, columns }: Pick<Ratings, 'rowNames' | 'columns'>,
  estimates: readonly Estimate[],
): TableLike {
  return {
    matrix: new Matrix(
      estimates.length,
      1,
      Float64Array.from(estimates, ({ value }) => value),
    ),
    columns: ['value'],
    textColumns: [
      { name: 'row', values: estimates.map(({ row }) => rowNames[row]), position: 0 },
      { name: 'column', values: estimates.map(({ col }) => columns[col]), position: 1 },
    ],
  };
}

export const placesOf = (names: readonly string[]): Map<string, number> =>
  new Map(names.map((name, place) => [name, place]));

/** Each entry at the position that `move` gives it. A column of −1 drops it. */
function rearranged(
  x: SparseMatrix,
  rows: number,
  cols: number,
  move: (i: number, j: number) => [number, number],
): SparseMatrix {
  const triplets: [number, number, number][] = [];
  for (let i = 0; i < x.rows; i++) {
    for (let k = x.indptr[i]; k < x.indptr[i + 1]; k++) {
      const [row, col] = move(i, x.indices[k]);
      if (col >= 0) triplets.push([row, col, x.data[k]]);
    }
  }
  return SparseMatrix.fromTriplets(rows, cols, triplets);
}
