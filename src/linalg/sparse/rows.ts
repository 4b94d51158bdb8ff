// Work on chosen rows of an operand, dense or sparse. A sparse one must not be a transpose.

import { allocate, allocateIndices, allocateVector, scoped } from '../../wasm/arena.js';
import { kernels } from '../../wasm/engine.js';
import { SparseView } from '../../wasm/sparse-view.js';
import { type Indices, View } from '../../wasm/view.js';
import { gatherRows } from '../dense/copy.js';
import { fill } from '../dense/entrywise.js';
import { expectShape, rowPitch, vectorAddress } from '../dense/layout.js';
import { rowSquares } from '../dense/rows.js';
import type { Operand } from './operand.js';

/** Entries of the picked rows that are copied at a time, to stay in cache. */
const BAND_ENTRIES = 32_768;
/** Fewer rows would not repay packing the other side of a product. */
const LEAST_BAND = 64;

/** out[i] ← ‖row i‖². Returns `out`. */
export function operandRowSquares(out: View, A: Operand): View {
  if (A instanceof View) return rowSquares(out, A);
  kernels().sparseRowSquares(byRows(A).rows, A.indptr.address, A.data.address, vectorAddress(out, A.rows));
  return out;
}

/** The rows from `from` up to `to`, where they lie. A sparse band shares all of A's `indices` and `data`. */
export function operandRows(A: Operand, from: number, to: number): Operand {
  if (A instanceof View) return A.rowRange(from, to);
  return new SparseView(to - from, A.cols, byRows(A).indptr.slice(from, to + 1), A.indices, A.data);
}

/** Row i of out ← row picks[i] of A. Returns `out`. */
export function spellRows(out: View, A: Operand, picks: readonly number[]): View {
  if (A instanceof View) return gatherRows(out, A, picks);
  return scoped(() => {
    const [sources, targets] = [picks, [...picks.keys()]].map((rows) => allocateIndices(rows.length).write(rows));
    return addRows(fill(out, 0), A, sources, targets, fill(allocateVector(picks.length), 1));
  });
}

/** Hands `visit` copies of the picked rows, in bands of up to `most`, each with its part of `picks`. */
export function forEachPickedBand(
  A: Operand,
  picks: Indices,
  most: number,
  visit: (band: Operand, picks: Indices) => void,
): void {
  for (let done = 0; done < picks.length; ) {
    done += scoped(() => {
      const band = pickBand(A, picks.slice(done, Math.min(done + most, picks.length)));
      visit(band, picks.slice(done, done + band.rows));
      return band.rows;
    });
  }
}

/** For each p, row targets[p] of out ← itself + weights[p]·(row picks[p] of A). Returns `out`. */
export function addRows(out: View, A: Operand, picks: Indices, targets: Indices, weights: View): View {
  expectShape(out, out.rows, A.cols);
  const moves = [picks.length, picks.address, targets.address, vectorAddress(weights, picks.length)] as const;
  if (A instanceof View) kernels().addDenseRows(...moves, A.cols, A.address, rowPitch(A), out.address, rowPitch(out));
  else {
    const { indptr, indices, data } = byRows(A);
    // biome-ignore format: one operand a line
    kernels().addSparseRows(
      ...moves,
      indptr.address, indices.address, data.address,
      out.address, out.rowStride, out.colStride,
    );
  }
  return out;
}

/** A new matrix of the first picked rows: at least one. */
function pickBand(A: Operand, picks: Indices): Operand {
  if (A instanceof View) {
    const rows = Math.min(picks.length, Math.max(LEAST_BAND, 4 * Math.floor(BAND_ENTRIES / 4 / A.cols)));
    return gatherRows(allocate(rows, A.cols), A, picks.slice(0, rows));
  }
  const room = Math.max(BAND_ENTRIES, A.indptr.at(picks.at(0) + 1) - A.indptr.at(picks.at(0)));
  const [indptr, indices, data] = [allocateIndices(picks.length + 1), allocateIndices(room), allocateVector(room)];
  // biome-ignore format: one operand a line
  const rows = kernels().pickSparseRows(
    picks.length, picks.address,
    byRows(A).indptr.address, A.indices.address, A.data.address,
    room, indptr.address, indices.address, data.address,
  );
  return new SparseView(rows, A.cols, indptr.slice(0, rows + 1), indices, data);
}

/** Returns A, once it is known not to be a transpose. */
export function byRows(A: SparseView): SparseView {
  if (A.transposed) throw new RangeError('Expected cells that are listed row by row');
  return A;
}
