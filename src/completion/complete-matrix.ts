import { LowRankError } from '../core/errors.js';
import { type Convergence, outcomeOf } from '../core/iteration.js';
import { checkMethod, checkRank } from '../core/options.js';
import type { SamplesLike } from '../core/samples.js';
import { isSparse, type SparseLike } from '../core/sparse-input.js';
import { overflow } from '../linalg/dense/transfer.js';
import { inspectSampleOperand, type SampleOperand } from '../linalg/sparse/operand.js';
import { requireRoom, scoped } from '../wasm/arena.js';
import { type AutoCompletionOptions, auto, type SolverOptions, solvers } from './auto.js';
import { boundNotices } from './bounds.js';
import { readCells } from './cells.js';
import { type Coverage, coverageNotices, findCoverage, spreadRows, spreadValues } from './coverage.js';
import type { CompletionMethod, Fit } from './method.js';
import { type CompletionFactors, type CompletionModel, completionModel, estimateCell } from './model.js';
import { type RbfCompletionOptions, rbf } from './rbf.js';
import type { Units } from './units.js';
import { type WnnmCompletionOptions, wnnm } from './wnnm.js';

export type CompleteMatrixOptions =
  AutoCompletionOptions | RbfCompletionOptions | WnnmCompletionOptions | SolverOptions;

export interface CompleteMatrixResult extends CompletionModel, Convergence {
  /** The solver that produced the answer. `auto` gives `exact`, `least-squares`, `factors` or `covariance`. */
  method: string;
}

export const METHODS = { auto, rbf, wnnm, ...solvers };

/**
 * Estimates the missing cells of a matrix from the known ones. An exactly low-rank matrix comes back exactly,
 * the columns of a table may have different units, and sparse ratings are never made dense.
 *
 * @param x - One sample per row, with `NaN`, `null` or `undefined` in the holes; or a `SparseMatrix` of the known cells.
 * @throws If no cell is known or one is infinite, an option is unknown or out of range, or the job cannot fit in memory.
 * @example
 * const model = completeMatrix([[1, 2, 3], [2, 4, 6], [3, null, 9]]);
 * Math.round(model.predict(2, 1)); // 6
 * Math.round(model.complete([[10, null, 30]]).get(0, 1)); // 20
 */
export function completeMatrix(x: SamplesLike | SparseLike, options: CompleteMatrixOptions = {}): CompleteMatrixResult {
  const name = checkMethod(options, METHODS, 'auto', 'completeMatrix');
  const source = inspectSampleOperand(x, 'x');
  const rank = 'rank' in options ? options.rank : undefined;
  if (name === 'rbf' && rank === undefined)
    throw new LowRankError('INVALID_OPTION', 'Method "rbf" needs a rank. Pass one, or use "auto", which finds it.');
  checkRank(rank, source);
  requireRoom(4 * (source.rows + source.cols));
  return scoped(() => fitModel(source, name, options));
}

function fitModel(
  source: SampleOperand,
  name: keyof typeof METHODS,
  options: CompleteMatrixOptions,
): CompleteMatrixResult {
  const known = readCells(source);
  if (known.data.length === 0)
    throw new LowRankError('MISSING_VALUES', 'Every cell of x is missing. completeMatrix needs at least one.');

  const coverage = findCoverage(known);
  const { fit, units } = (METHODS[name] as CompletionMethod<CompleteMatrixOptions>).solve(
    coverage.core,
    options,
    source,
  );
  const { penalties, uncertainty, method } = fit;
  const sparse = isSparse(source);
  const model = completionModel(
    known,
    factorsOf(fit, units, coverage, sparse),
    {
      penalties,
      uncertainty: uncertainty && spreadRows(uncertainty, coverage.columnPlaces),
    },
    source,
  );
  const notices = [...source.notices, ...fit.notices, ...coverageNotices(coverage, sparse, source.columns)];
  // The holes of a sparse matrix are too many to visit.
  if (!sparse)
    notices.push(...boundNotices(known, (row, col) => estimateCell(model.factors, row, col), source.columns));
  // Assigned, because spreading the model would form `completed`.
  return Object.assign(model, { method }, outcomeOf({ ...fit, notices }));
}

/** The fit in the caller's units and shape. */
function factorsOf(fit: Fit, units: Units, { rowPlaces, columnPlaces }: Coverage, sparse: boolean): CompletionFactors {
  const offsets = fit.columnOffsets.map((offset, j) => units.centres[j] + units.scales[j] * offset);
  if (!offsets.every(Number.isFinite)) throw overflow();
  // The cells of a sparse matrix share one unit, so an empty column can be taken for an average one. A table's cannot.
  const average = (values: Float64Array): number =>
    values.reduce((mean, value, k) => mean + (value / (k + 1) - mean / (k + 1)), 0);
  return {
    left: spreadRows(fit.left, rowPlaces),
    right: spreadRows(fit.right, columnPlaces),
    rowOffsets: spreadValues(fit.rowOffsets, rowPlaces, 0),
    columnOffsets: spreadValues(offsets, columnPlaces, sparse ? average(offsets) : Number.NaN),
    columnScales: spreadValues(units.scales, columnPlaces, sparse ? average(units.scales) : 0),
  };
}
