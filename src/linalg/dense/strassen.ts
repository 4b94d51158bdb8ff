// Strassen's product in Winograd's form: seven half-sized products in place of eight. The tile already runs at the
// processor's limit, so doing less is the only way to go faster. The price is that each entry's error is a share of the
// largest entries of A and B, and not of its own terms. So it is kept for matrices in which those are much the same.

import { allocate, allocateLike, allocateVector, hasRoom, scoped } from '../../wasm/arena.js';
import { kernels } from '../../wasm/engine.js';
import type { View } from '../../wasm/view.js';
import { currentCrew, type Task } from '../tasks.js';
import { combine } from './entrywise.js';
import { rowPitch } from './layout.js';
import { multiply } from './multiply.js';
import { maxAbs } from './reduce.js';

/** Below about this side, the sums cost what they save: at 768 there was no gain. */
const LEAST_SIDE = 896;
/** Each level about triples the error. After two it is still far within the classical bound, k·ε·|A|·|B|. */
const LEVELS = 2;
/** Sides are cut to a multiple of this, so that the smallest products are in whole tiles. */
const GRAIN = 4 << LEVELS;
/** An entry is large if it is at least this share of the largest. Of Gaussian entries 93% are. */
const LARGE = 1 / 64;
/** With this share of large entries in a row of A and in a column of B, half of the terms of their product are large. */
const LEAST_SHARE = 3 / 4;
/** Sums of entries within this factor of 1 neither overflow nor underflow in a product. */
const SAFE_RANGE = 1e100;
/** The entries of a sum that repay handing them to another thread. */
const LEAST_SHARED = 100_000;

/** C ← A·B, for views with contiguous rows: by Strassen's product if that is faster and as good, else by `multiply`. Returns C. */
export function multiplyLarge(C: View, A: View, B: View): View {
  const isLarge = Math.min(A.rows, A.cols, B.cols) >= LEAST_SIDE;
  if (!(isLarge && hasRoom((A.size + B.size + C.size) / 2) && isEven(A) && isEven(B.T))) return multiply(C, A, B);

  const [m, k, n] = [A.rows, A.cols, B.cols].map((side) => side - (side % GRAIN));
  const core = byHalves(C.block(0, 0, m, n), A.block(0, 0, m, k), B.block(0, 0, k, n), LEVELS);
  // The few lines left over take the classical product.
  multiply(core, A.rowRange(0, m).colRange(k), B.rowRange(k).colRange(0, n), 1, 1);
  multiply(C.rowRange(0, m).colRange(n), A.rowRange(0, m), B.colRange(n));
  multiply(C.rowRange(m), A.rowRange(m), B);
  return C;
}

/** Whether most entries of every row are large. Not so for a triangle, a permutation, or lines in different units. */
function isEven(x: View): boolean {
  const largest = maxAbs(x);
  if (!(largest < SAFE_RANGE && largest > 1 / SAFE_RANGE)) return false;
  return scoped(() => {
    const [lines, counts] = [x.hasContiguousRows ? x : x.T, allocateVector(x.rows)];
    const count = lines === x ? kernels().countBeyondByRow : kernels().countBeyondByColumn;
    count(lines.rows, lines.cols, lines.address, rowPitch(lines), LARGE * largest, counts.address);
    return counts.read().every((large) => large >= LEAST_SHARE * x.cols);
  });
}

function byHalves(C: View, A: View, B: View, levels: number): View {
  if (levels === 0) return multiply(C, A, B);
  scoped(() => sevenProducts(C, A, B, levels - 1));
  return C;
}

/** In the order of Douglas, Heroux, Slishman and Smith (1994), which needs room for one sum of each operand. */
function sevenProducts(C: View, A: View, B: View, levels: number): void {
  const [[A11, A12, A21, A22], [B11, B12, B21, B22], [C11, C12, C21, C22]] = [A, B, C].map(quarters);
  const [S, T] = [allocateLike(A11), allocateLike(B11)];
  const addProduct = (out: View, sign: number, X: View, Y: View): View =>
    levels > 0
      ? scoped(() => sum(out, out, sign, byHalves(allocate(out.rows, out.cols), X, Y, levels)))
      : multiply(out, X, Y, sign, 1);

  byHalves(C21, sum(S, A11, -1, A21), sum(T, B22, -1, B12), levels);
  byHalves(C22, sum(S, A21, 1, A22), sum(T, B12, -1, B11), levels);
  byHalves(C12, sum(S, S, -1, A11), sum(T, B22, -1, T), levels);
  byHalves(C11, A11, B11, levels);
  kernels().mixQuarters(C11.rows, C11.cols, C.address, rowPitch(C));
  addProduct(C11, 1, A12, B21);
  addProduct(C12, 1, sum(S, A12, -1, S), B22);
  addProduct(C21, -1, A22, sum(T, T, -1, B21));
}

/** Some rows of out ← x ± y. */
export const sumTask: Task<{ views: View[]; sign: number; blocks: number }, void> = {
  name: 'sum',
  run({ views, sign, blocks }, block) {
    const [from, to] = [block, block + 1].map((edge) => Math.floor((edge * views[0].rows) / blocks));
    const [out, x, y] = views.map((view) => view.rowRange(from, to));
    combine(out, 1, x, sign, y);
  },
};

/** out ← x ± y, shared among the threads that would otherwise wait for it. Returns `out`. */
function sum(out: View, x: View, sign: number, y: View): View {
  const crew = currentCrew();
  const blocks = Math.min(crew?.size ?? 1, Math.floor(out.size / LEAST_SHARED));
  if (!crew || blocks < 2) return combine(out, 1, x, sign, y);
  crew.run(sumTask, { views: [out, x, y], sign, blocks }, blocks, () => {}, 0);
  return out;
}

function quarters(x: View): View[] {
  const [rows, cols] = [x.rows / 2, x.cols / 2];
  return [0, rows].flatMap((top) => [0, cols].map((left) => x.block(top, left, rows, cols)));
}
