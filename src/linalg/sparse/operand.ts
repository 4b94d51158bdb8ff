// Sparse matrices in Wasm memory, and operands that may be of either kind.

import { LowRankError } from '../../core/errors.js';
import { inspectMatrix, type MatrixSource, requireColumns } from '../../core/input.js';
import { type Features, inspectSamples, namesOf, type SampleSource, sameNames } from '../../core/samples.js';
import { inspectSparse, isSparse, requireCells, type SparseLike, type SparseSource } from '../../core/sparse-input.js';
import { distinctNames, isFileTable } from '../../core/table/forms.js';
import { allocate, allocateIndices, allocateVector, scoped } from '../../wasm/arena.js';
import { kernels } from '../../wasm/engine.js';
import { SparseView } from '../../wasm/sparse-view.js';
import type { View } from '../../wasm/view.js';
import { copy, packRows } from '../dense/copy.js';
import { fill, scale } from '../dense/entrywise.js';
import { expectShape } from '../dense/layout.js';
import { multiply } from '../dense/multiply.js';
import { load } from '../dense/transfer.js';
import { pickRows, transposeCells } from './compressed.js';

/** A matrix that is only multiplied by, and so may be dense or sparse. */
export type Operand = View | SparseView;
export type OperandSource = MatrixSource | SparseSource;

/** Stored entries per kernel call, so that V8 gets to swap in optimised code during a long product. */
const ENTRIES_PER_CALL = 32_768;

/** Copies in a matrix that `inspectSparse` has passed, or that the package made itself. */
export function loadSparse({ rows, cols, indptr, indices, data }: SparseLike): SparseView {
  return new SparseView(
    rows,
    cols,
    allocateIndices(rows + 1).write(indptr),
    allocateIndices(indices.length).write(indices),
    allocateVector(data.length).write(data),
  );
}

/** C ← αA·B + βC; for Aᵀ·B pass `A.T`. B and C may have any grain, but contiguous rows save a copy. Returns C. */
export function multiplySparse(C: View, A: SparseView, B: View, alpha = 1, beta = 0): View {
  expectShape(C, A.rows, B.cols);
  expectShape(B, A.cols, B.cols);
  scoped(() => {
    const X = B.hasContiguousRows ? B : packRows(B);
    const Y = C.hasContiguousRows ? C : allocate(C.rows, C.cols);
    if (beta === 0) fill(Y, 0);
    else if (Y !== C || beta !== 1) scale(Y === C ? Y : copy(Y, C), beta);

    const kernel = A.transposed ? kernels().sparseScatter : kernels().sparseGather;
    forEachRowBand(A, (i, end) => {
      const [from, to] = A.transposed ? [X.rowRange(i), Y] : [X, Y.rowRange(i)];
      // biome-ignore format: one operand a line
      kernel(
        end - i, B.cols, alpha,
        A.indptr.slice(i).address, A.indices.address, A.data.address,
        from.address, from.rowStride,
        to.address, to.rowStride,
      );
    });
    if (Y !== C) copy(C, Y);
  });
  return C;
}

/** Cuts the lines that `indptr` runs over into bands of a kernel call each. */
export function forEachRowBand({ indptr, data }: SparseView, visit: (from: number, to: number) => void): void {
  const lines = indptr.length - 1;
  const step = Math.ceil((ENTRIES_PER_CALL * lines) / (data.size + lines));
  for (let from = 0; from < lines; from += step) visit(from, Math.min(from + step, lines));
}

/** out ← A, with `blank` where nothing is stored. Returns `out`. */
export function densify(out: View, A: SparseView, blank = 0): View {
  expectShape(out, A.rows, A.cols);
  const lines = fill(A.transposed ? out.T : out, blank);
  for (let i = 0; i < lines.rows; i++) {
    for (let k = A.indptr.at(i); k < A.indptr.at(i + 1); k++) lines.set(i, A.indices.at(k), A.data.at(k));
  }
  return out;
}

/** `inspectMatrix` for an argument that may be sparse. */
export function inspectOperand(x: unknown, name: string): OperandSource {
  return isSparse(x) ? requireCells(inspectSparse(x, name)) : inspectMatrix(x, name);
}

/** Samples that may be sparse. */
export type SampleOperand = OperandSource & Pick<SampleSource, 'columns' | 'notices'>;

/** `inspectSamples` for samples that may be sparse. */
export function inspectSampleOperand(x: unknown, name: string, fitted?: Features): SampleOperand {
  const matrix = isFileTable(x) ? x.matrix : x;
  if (!isSparse(matrix)) return inspectSamples(x, name, fitted);
  const source = inspectOperand(matrix, name) as SparseSource;
  const columns = isFileTable(x) && x.columns ? distinctNames(x.columns) : undefined;
  if (columns) requireColumns(source, columns.length);
  const named = { ...source, ...namesOf({ columns }), notices: [] };
  if (!fitted) return named;
  if (!columns || !fitted.columns || sameNames(columns, fitted.columns)) return requireColumns(named, fitted.cols);
  return { ...named, ...matchedByName(source, columns, fitted.columns), columns: fitted.columns };
}

/** A file of events names only the columns that it has an entry in, so one that it lacks is empty, and no mistake. */
function matchedByName(source: SparseSource, columns: readonly string[], wanted: readonly string[]): SparseLike {
  const places = new Map(columns.map((column, j) => [column, j]));
  if (!wanted.some((column) => places.has(column)))
    throw new LowRankError(
      'INVALID_SHAPE',
      `${source.name} has none of the model's columns. Columns are matched by name.`,
    );
  const { rows, cols, indptr, indices, data } = source;
  const withEmpty = {
    rows,
    cols: cols + 1,
    indptr: Int32Array.from(indptr),
    indices: Int32Array.from(indices),
    data: Float64Array.from(data),
  };
  return transposeCells(
    pickRows(
      transposeCells(withEmpty),
      Int32Array.from(wanted, (column) => places.get(column) ?? cols),
    ),
  );
}

export function loadOperand(source: OperandSource): Operand {
  return isSparse(source) ? loadSparse(source) : load(source);
}

/** The elements of Wasm memory that `loadOperand` will take, for `requireRoom`. */
export function operandSize(source: OperandSource): number {
  return isSparse(source) ? 1.5 * source.data.length + source.rows / 2 : source.rows * source.cols;
}

/** The stored entries, for `normalize` and the reductions. */
export function entriesOf(A: Operand): View {
  return A instanceof SparseView ? A.data : A;
}

/** C ← A·B. Returns C. */
export function multiplyOperand(C: View, A: Operand, B: View): View {
  return A instanceof SparseView ? multiplySparse(C, A, B) : multiply(C, A, B);
}
