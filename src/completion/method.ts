import type { Convergence } from '../core/iteration.js';
import type { Matrix } from '../core/matrix.js';
import type { Rules } from '../core/options.js';
import type { Cells } from '../linalg/sparse/compressed.js';
import type { OperandSource } from '../linalg/sparse/operand.js';
import type { Units } from './units.js';

/** What holds a new row's offset and factors near 0 when they are regressed on its known cells. */
export interface RowPrior {
  /** The ridge penalty on the offset, infinite if there is none, and then on each factor. */
  penalties: Float64Array;
  /** cols × (1 + rank): the variance of each column's factors, which each known cell adds to the penalties. */
  uncertainty?: Matrix;
}

/** What a solver finds, in standard units: cell (i, j) is rowOffsets[i] + columnOffsets[j] + left[i]·right[j]. */
export interface Estimate extends RowPrior {
  left: Matrix;
  right: Matrix;
  rowOffsets: Float64Array;
  columnOffsets: Float64Array;
}

export interface Fit extends Estimate, Convergence {
  /** The solver that produced it. */
  method: string;
}

export interface Solution {
  fit: Fit;
  units: Units;
}

/** One value of the `method` option of `completeMatrix`. */
export interface CompletionMethod<Options> {
  readonly rules: Rules<Omit<Options, 'method'>>;
  /** `known` holds the rows and columns of the caller's `source` that have cells. There is at least one. */
  solve(known: Cells, options: Options, source: OperandSource): Solution;
}

/** Even an exact fit keeps this much noise variance. Smaller penalties are lost in rounding, and a row with too few cells strays. */
export const LEAST_NOISE = 1e-12;
