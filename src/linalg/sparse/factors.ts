import { allocateVector, scoped } from '../../wasm/arena.js';
import { kernels } from '../../wasm/engine.js';
import type { SparseView } from '../../wasm/sparse-view.js';
import type { View } from '../../wasm/view.js';
import { packRows } from '../dense/copy.js';
import { expectShape, packedSize, vectorAddress } from '../dense/layout.js';
import { runTask, type Task } from '../tasks.js';

/** With `offsets`, the first column of each factor holds offsets, which are added to the product of the others. */
export type FactorForm = 'plain' | 'offsets';

interface Regressions extends Pick<SparseView, 'indptr' | 'indices' | 'data'> {
  left: View;
  right: View;
  penalties: View;
  form: FactorForm;
  blockRows: number;
}

/** The multiplications in a block of rows: enough to repay handing it to another thread. */
const BLOCK_WORK = 1_000_000;

export const fitRowsTask: Task<Regressions, void> = {
  name: 'fit-rows',
  run({ indptr, indices, data, left, right, penalties, form, blockRows }, block) {
    // Allocated before anything is written, so a block that finds no room can be run again.
    const scratch = allocateVector(kernels().fitRowsScratch(left.cols));
    const from = block * blockRows;
    // biome-ignore format: one operand a line
    kernels().fitRows(
      Math.min(blockRows, left.rows - from), left.cols,
      indptr.slice(from).address, indices.address, data.address,
      right.address, form === 'offsets',
      penalties.row(from).address, left.row(from).address, scratch.address,
    );
  },
};

/**
 * Each row of `left` ← the ridge regression of that row's known cells on `right`. All three are packed row after row.
 * `penalties`, shaped like `left`, is overwritten with the reciprocal diagonals of the normal equations. Returns `left`.
 */
export function fitRows(left: View, known: SparseView, right: View, penalties: View, form: FactorForm): View {
  const { rows, cols: k } = left;
  expectFactors(known, left, right);
  packedSize(left, penalties);
  if (!left.isPacked || !right.isPacked) throw new RangeError('Expected factors that are packed row after row');
  const blockRows = Math.ceil(BLOCK_WORK / ((k + 4) * (k + 4) * (k + known.data.size / rows + 1)));
  const { indptr, indices, data } = known;
  const input = { indptr, indices, data, left, right, penalties, form, blockRows };
  runTask(fitRowsTask, input, Math.ceil(rows / blockRows), () => {});
  return left;
}

/** out ← each known cell less its fit by the factors, in the order of `known.data`. Returns `out`. */
export function misfitCells(out: View, known: SparseView, left: View, right: View, form: FactorForm): View {
  expectFactors(known, left, right);
  scoped(() => {
    const [U, V] = [left, right].map((factor) => (factor.hasContiguousRows ? factor : packRows(factor)));
    // biome-ignore format: one operand a line
    kernels().misfitCells(
      known.rows, U.cols,
      known.indptr.address, known.indices.address, known.data.address,
      U.address, U.rowStride, V.address, V.rowStride, form === 'offsets',
      vectorAddress(out, known.data.size),
    );
  });
  return out;
}

function expectFactors(known: SparseView, left: View, right: View): void {
  if (known.transposed) throw new RangeError('Expected cells that are listed row by row');
  expectShape(left, known.rows, left.cols);
  expectShape(right, known.cols, left.cols);
}
