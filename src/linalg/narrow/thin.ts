// Singles times a few columns of doubles, the step of every subspace iteration.

import { allocateColumns, scoped } from '../../wasm/arena.js';
import { kernels } from '../../wasm/engine.js';
import { Singles } from '../../wasm/narrow-view.js';
import type { View } from '../../wasm/view.js';
import { cloneColumns, copy } from '../dense/copy.js';
import { zeros } from '../dense/entrywise.js';
import { expectShape } from '../dense/layout.js';
import { maxAbs } from '../dense/reduce.js';
import { cut } from '../dense/strips.js';
import { currentCrew, type Task } from '../tasks.js';
import { narrow, singleFactor, toSingles, widen } from './convert.js';
import { multiplySingles } from './multiply.js';

/** With more columns, packing the large operand repays itself. */
const MOST_COLUMNS = 32;
/** Entries of A for one call of a kernel: V8 optimises a function only between its calls. */
const CALL_CELLS = 65_536;

/** out ← αA·V, to about 10⁻⁷·|A|·|V|, for a V of any size. It is fastest if both have contiguous columns. Returns `out`. */
export function multiplyThinSingles(out: View, A: Singles, V: View, alpha = 1): View {
  expectShape(out, A.rows, V.cols);
  expectShape(V, A.cols, V.cols);
  return scoped(() => {
    const factor = singleFactor(maxAbs(V));
    if (V.cols > MOST_COLUMNS) return multiplySingles(out, A, toSingles(V, factor), alpha / factor);
    const [columns, sums] = [paddedZeros(V), paddedZeros(out)];
    narrow(columns.block(0, 0, V.rows, V.cols), V.T.hasContiguousRows ? V : cloneColumns(V), factor);
    spread(sums.rowRange(0, A.rows), A, columns);
    const result = sums.block(0, 0, out.rows, out.cols);
    if (out.T.hasContiguousRows) return widen(out, result, alpha / factor);
    return copy(out, widen(allocateColumns(out.rows, out.cols), result, alpha / factor));
  });
}

/** Some rows of a thin product. */
export const thinStripTask: Task<{ strips: Singles[][]; V: Singles }, void> = {
  name: 'thin product',
  run: ({ strips, V }, block) => compute(strips[block][0], strips[block][1], V),
};

/** Columns of zeros that cover this shape in the kernels' blocks of 4 × 2. */
function paddedZeros({ rows, cols }: View): Singles {
  const [height, width] = [4 * Math.ceil(rows / 4), 2 * Math.ceil(cols / 2)];
  return new Singles(zeros(width, height / 2).address, height, width, 1, height);
}

function spread(sums: Singles, A: Singles, V: Singles): void {
  const crew = sums.rows > sums.cols ? currentCrew() : undefined;
  const strips = crew && cut([sums, A, V, 1, 0, false], crew.size).map(([part, rows]) => [part, rows]);
  if (!strips || strips.length < 2) compute(sums, A, V);
  else crew.run(thinStripTask, { strips, V }, strips.length, () => {}, 0);
}

function compute(sums: Singles, A: Singles, V: Singles): void {
  // Which kernel runs decides the roundings, so it must not depend on the shape of a strip.
  const byRows = A.colStride === 1;
  const lines = byRows ? A : A.T;
  const count = 4 * Math.ceil(CALL_CELLS / 4 / lines.cols);
  for (let from = 0; from < lines.rows; from += count) {
    const { rows, cols, address, rowStride } = lines.rowRange(from, Math.min(from + count, lines.rows));
    const [v, out] = byRows ? [V, sums.rowRange(from)] : [V.rowRange(from), sums];
    const operands = [address, rowStride, v.address, v.colStride, out.address, out.colStride] as const;
    if (byRows) kernels().thinByRows(rows, V.cols, cols, ...operands);
    else kernels().thinByColumns(cols, V.cols, rows, ...operands);
  }
}
