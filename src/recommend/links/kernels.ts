import { copy } from '../../linalg/dense/copy.js';
import { fill } from '../../linalg/dense/entrywise.js';
import { narrow, widen } from '../../linalg/narrow/convert.js';
import { forEachRowBand } from '../../linalg/sparse/operand.js';
import { allocate, allocateIndices, allocateSingles, allocateVector, scoped } from '../../wasm/arena.js';
import { engine, kernels } from '../../wasm/engine.js';
import type { SparseView } from '../../wasm/sparse-view.js';
import type { View } from '../../wasm/view.js';

/** Rows of bytes are padded with zeros to a multiple of this. */
export const BYTE_LANES = 8;
/** The most bytes in a row whose products still sum in 32 bits. */
export const MOST_BYTES = 512;
/** A model lives outside Wasm memory. It passes through in bands that stay in the cache. */
const BAND_BYTES = 65_536;

/** out[i] ← row i of `codes` · query. */
export function dotByteRows(out: Float64Array, codes: Int8Array, query: Int16Array): void {
  const width = query.length;
  const height = Math.min(out.length, Math.floor(BAND_BYTES / width));
  scoped(() => {
    const [band, words, sums] = [
      allocateIndices((height * width) / 4),
      allocateIndices(width / 2),
      allocateVector(height),
    ];
    const { i16, f64 } = engine();
    const bytes = new Int8Array(f64.buffer, band.address, height * width);
    i16.set(query, words.address / 2);
    for (let top = 0; top < out.length; top += height) {
      const rows = Math.min(height, out.length - top);
      bytes.set(codes.subarray(top * width, (top + rows) * width));
      kernels().dotByteRows(rows, width, band.address, words.address, sums.address);
      out.set(f64.subarray(sums.address / 8, sums.address / 8 + rows), top);
    }
  });
}

/** The columns that `gramPanel` takes at once. */
export const PANEL = 32;

/** W ← AᵀA·V, to about five digits, for entries of moderate size. The time goes on fetching rows, which singles halve. */
export function multiplyGram(W: View, A: SparseView, V: View): void {
  scoped(() => {
    const wide = allocate(A.cols, PANEL);
    const [given, sums] = [allocateSingles(A.cols, PANEL), allocateSingles(A.cols, PANEL)];
    for (let left = 0; left < V.cols; left += PANEL) {
      const width = Math.min(PANEL, V.cols - left);
      narrow(sums, fill(wide, 0));
      copy(wide.colRange(0, width), V.colRange(left, left + width));
      narrow(given, wide);
      forEachRowBand(A, (from, to) => {
        const { indptr, indices, data } = A;
        kernels().gramPanel(
          to - from,
          indptr.slice(from).address,
          indices.address,
          data.address,
          given.address,
          sums.address,
        );
      });
      copy(W.colRange(left, left + width), widen(wide, sums).colRange(0, width));
    }
  });
}
