// Lengths of rows and columns, whatever their units.

import { allocateVector, scoped } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import { clone } from './copy.js';
import { mapVector } from './entrywise.js';
import { norm } from './reduce.js';
import { rowSquares, scaleRows } from './rows.js';
import { normalize } from './transfer.js';

/** The length of each column, whatever its units. */
export function columnLengths(X: View): Float64Array {
  return scoped(() => rowSquares(allocateVector(X.cols), X.T).read()).map((squares, j) => {
    if (squares < SAFE_SQUARE && squares > 1 / SAFE_SQUARE) return Math.sqrt(squares);
    return scoped(() => {
      const column = clone(X.col(j));
      return normalize(column) * norm(column);
    });
  });
}

/** A squared length within this factor of 1 has neither overflowed nor lost digits to underflow. */
const SAFE_SQUARE = 1e200;

/** Scales each row to length 1, however large or small it is. A zero row stays zero. Returns X. */
export function toUnitRows(X: View): View {
  return scoped(() => {
    const squares = rowSquares(allocateVector(X.rows), X);
    const factors = mapVector(squares, (square, i) => {
      if (square < SAFE_SQUARE && square > 1 / SAFE_SQUARE) return 1 / Math.sqrt(square);
      normalize(X.row(i));
      const rescaled = rowSquares(squares.slice(i, i + 1), X.row(i)).at(0);
      return rescaled > 0 ? 1 / Math.sqrt(rescaled) : 0;
    });
    return scaleRows(X, factors);
  });
}
