import { allocate, allocateColumns, allocateIndices, allocateLike, scoped } from '../../wasm/arena.js';
import { kernels } from '../../wasm/engine.js';
import { Indices, type View } from '../../wasm/view.js';
import { expectShape } from './layout.js';

/** out ← x, whatever the grain of each. They must not overlap. Returns `out`. */
export function copy(out: View, x: View): View {
  expectShape(x, out.rows, out.cols);
  if (out.isPacked && x.isPacked) kernels().copyRows(1, x.size, x.address, 0, out.address, 0);
  else if (!out.hasContiguousRows || (out.T.isPacked && x.T.isPacked)) copy(out.T, x.T);
  else if (x.hasContiguousRows) kernels().copyRows(x.rows, x.cols, x.address, x.rowStride, out.address, out.rowStride);
  else kernels().copyTransposed(x.cols, x.rows, x.address, x.colStride, out.address, out.rowStride);
  return out;
}

/** A new packed copy of the same grain. */
export function clone(x: View): View {
  return copy(allocateLike(x), x);
}

/** A new packed copy with contiguous columns. */
export function cloneColumns(x: View): View {
  return copy(allocateColumns(x.rows, x.cols), x);
}

/** `x` itself if it is packed row after row, otherwise a new copy that is. */
export function packRows(x: View): View {
  return x.isPacked ? x : copy(allocate(x.rows, x.cols), x);
}

/** Row i of out ← row picks[i] of x. To gather columns, pass both transposes. Returns `out`. */
export function gatherRows(out: View, x: View, picks: Indices | ArrayLike<number>): View {
  expectShape(out, picks.length, x.cols);
  scoped(() => {
    const { address } = picks instanceof Indices ? picks : allocateIndices(picks.length).write(picks);
    kernels().gatherRows(
      out.rows,
      out.cols,
      address,
      x.address,
      x.rowStride,
      x.colStride,
      out.address,
      out.rowStride,
      out.colStride,
    );
  });
  return out;
}

/** Makes a square matrix symmetric by copying its lower triangle over the upper. */
export function mirrorLower(a: View): void {
  expectShape(a, a.rows, a.rows);
  kernels().mirrorLower(a.rows, a.address, a.rowStride, a.colStride);
}
