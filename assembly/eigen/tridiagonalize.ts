// Each step of the reduction needs a product A·u and then a rank-two update of A. Delaying the update until the next
// step's product makes them one pass, with four multiplications and four additions to each load and store.
// Two-lane vectors cannot do arithmetic faster than that, so blocking the update on GEMM would only add work.

import { addProduct, at, bytes, get, loadPair, set, storePair, subtractProduct } from '../access';
import { combineThree, dot, fill } from '../blas/vector';
import { makeReflector } from '../factor/householder';

/**
 * Qᵀ·A·Q = T by Householder reflectors.
 *
 * a  n×n symmetric with columns lda apart, of which the lower triangle is read;
 *    the reflectors are left in a[1.., ..n−1), as `reflectColumns` reads them
 * d, e, tau  receive n values each: the diagonal, the off-diagonal and 0, the coefficients and 0
 * work  holds 4n
 */
export function tridiagonalize(n: i32, a: usize, lda: i32, d: usize, e: usize, tau: usize, work: usize): void {
  // A − v·wᵀ − w·vᵀ is the true matrix; u is the new reflector and y = A·u.
  let v = work,
    w = at(v, n),
    u = at(w, n),
    y = at(u, n);
  fill(4 * n, 0, work);
  for (let j = 0; j < n; j++) {
    const pivot = at(a, j * lda + j);
    const below = at(pivot, 1);
    const m = n - j - 1;
    combineThree(m + 1, 1, pivot, -get(w, j), at(v, j), -get(v, j), at(w, j), pivot);
    set(d, j, get(pivot, 0));
    if (m === 0) break;
    const t = makeReflector(m, below);
    set(tau, j, t);
    set(e, j, get(below, 0));
    set(below, 0, 1);
    startProduct(m, below, at(u, j + 1), at(y, j + 1));

    // With these zeros column j passes through unchanged, and so can pad an odd order.
    set(u, j, 0);
    set(v, j, 0);
    set(w, j, 0);
    const first = j + 1 - (m & 1);
    updateAndMultiply(
      n - first,
      at(a, first * lda + first),
      lda,
      at(v, first),
      at(w, first),
      at(u, first),
      at(y, first),
      (j & 1) === 1,
    );
    finishProduct(m, t, at(u, j + 1), at(y, j + 1));

    const spentV = v,
      spentW = w;
    v = u;
    w = y;
    u = spentV;
    y = spentW;
  }
  set(e, n - 1, 0);
  set(tau, n - 1, 0);
}

/** u ← reflector, y ← 0 */
function startProduct(m: i32, reflector: usize, u: usize, y: usize): void {
  const end = bytes(m);
  for (let i: usize = 0; i < end; i += 16) {
    storePair(u, i, end, loadPair(reflector, i, end));
    storePair(y, i, end, f64x2.splat(0));
  }
}

/** y ← τy − (τ²uᵀy/2)·u, which makes H·A·H = A − u·yᵀ − y·uᵀ. */
function finishProduct(m: i32, tau: f64, u: usize, y: usize): void {
  const end = bytes(m);
  const taus = f64x2.splat(tau);
  const along = f64x2.splat(0.5 * tau * tau * dot(m, u, y));
  for (let i: usize = 0; i < end; i += 16) {
    storePair(y, i, end, subtractProduct(f64x2.mul(taus, loadPair(y, i, end)), along, loadPair(u, i, end)));
  }
}

/**
 * A ← A − v·wᵀ − w·vᵀ, then y ← y + A·u, on the lower triangle of even order m, two columns at a time.
 * Every other pass goes `backwards`, and so starts on the columns that the last one left in the cache.
 */
function updateAndMultiply(
  m: i32,
  first: usize,
  lda: i32,
  v: usize,
  w: usize,
  u: usize,
  y: usize,
  backwards: bool,
): void {
  const end = bytes(m);
  for (let done = 0; done < m; done += 2) {
    const column = backwards ? m - 2 - done : done;
    const j = bytes(column),
      a = at(first, column * lda),
      b = at(a, lda);
    const v0 = v128.load64_splat(v + j),
      v1 = v128.load64_splat(v + j, 8),
      w0 = v128.load64_splat(w + j),
      w1 = v128.load64_splat(w + j, 8),
      u0 = v128.load64_splat(u + j),
      u1 = v128.load64_splat(u + j, 8);

    // The 2×2 block on the diagonal, whose upper entry is its lower one.
    const vj = v128.load(v + j),
      wj = v128.load(w + j);
    let left = v128.load(a + j);
    let right = v128.load64_lane(b + j + 8, v128.load64_zero(a + j + 8), 1);
    left = subtractProduct(subtractProduct(left, vj, w0), wj, v0);
    right = subtractProduct(subtractProduct(right, wj, v1), vj, w1);
    v128.store(a + j, left);
    v128.store64_lane(b + j + 8, right, 1);
    let sum0 = f64x2.mul(left, v128.load(u + j)),
      sum1 = f64x2.mul(right, v128.load(u + j));

    for (let i = j + 16; i < end; i += 16) {
      const vi = v128.load(v + i);
      left = subtractProduct(v128.load(a + i), vi, w0);
      right = subtractProduct(v128.load(b + i), vi, w1);
      const wi = v128.load(w + i);
      left = subtractProduct(left, wi, v0);
      right = subtractProduct(right, wi, v1);
      v128.store(a + i, left);
      v128.store(b + i, right);
      v128.store(y + i, addProduct(addProduct(v128.load(y + i), left, u0), right, u1));
      const ui = v128.load(u + i);
      sum0 = addProduct(sum0, left, ui);
      sum1 = addProduct(sum1, right, ui);
    }
    const sums = f64x2.add(v128.shuffle<f64>(sum0, sum1, 0, 2), v128.shuffle<f64>(sum0, sum1, 1, 3));
    v128.store(y + j, f64x2.add(v128.load(y + j), sums));
  }
}
