import { addProduct, addTo, at, bytes, get, laneSum } from '../access';

/**
 * Y ← Y + A·X for a symmetric A, as far as rows `from` to `to` of its lower triangle go. Each entry is read once,
 * and serves both its row and its column: a thin product waits on memory, and this halves the wait.
 *
 * a     rows lda apart; `from` is even
 * x, y  two columns each, ld apart
 */
export function addSymmetricPair(from: i32, to: i32, a: usize, lda: i32, x: usize, y: usize, ld: i32): void {
  const x1 = at(x, ld),
    y1 = at(y, ld);
  for (let i = from; i < to; i += 2) {
    // An odd last row is paired with itself, at no weight.
    const next = min(i + 1, to - 1);
    const upper = at(a, i * lda),
      lower = at(a, next * lda);
    const u0 = v128.load64_splat(at(x, i)),
      u1 = v128.load64_splat(at(x1, i)),
      l0 = f64x2.splat(next > i ? get(x, next) : 0),
      l1 = f64x2.splat(next > i ? get(x1, next) : 0);
    let upper0 = f64x2.splat(0),
      upper1 = upper0,
      lower0 = upper0,
      lower1 = upper0;
    for (let j: usize = 0, end = bytes(i); j < end; j += 16) {
      const u = v128.load(upper + j),
        l = v128.load(lower + j);
      v128.store(y + j, addProduct(addProduct(v128.load(y + j), u, u0), l, l0));
      v128.store(y1 + j, addProduct(addProduct(v128.load(y1 + j), u, u1), l, l1));
      let entry = v128.load(x + j);
      upper0 = addProduct(upper0, u, entry);
      lower0 = addProduct(lower0, l, entry);
      entry = v128.load(x1 + j);
      upper1 = addProduct(upper1, u, entry);
      lower1 = addProduct(lower1, l, entry);
    }
    finishRows(i, next, upper, lower, x, y, laneSum(upper0), laneSum(lower0));
    finishRows(i, next, upper, lower, x1, y1, laneSum(upper1), laneSum(lower1));
  }
}

/** Adds the sums left of the diagonal, and the block on it. */
function finishRows(i: i32, next: i32, upper: usize, lower: usize, x: usize, y: usize, first: f64, second: f64): void {
  addTo(y, i, first + get(upper, i) * get(x, i));
  if (next === i) return;
  addTo(y, i, get(lower, i) * get(x, next));
  addTo(y, next, second + get(lower, i) * get(x, i) + get(lower, next) * get(x, next));
}
