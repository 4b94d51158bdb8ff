// Golub–Kahan reduction in one visit to each column per step, where the textbook makes four. The right reflector is
// row j itself but for its first entry and its scale, so A times it can be summed while that row is being produced.
// Its update then waits for the next step's visit.

import { addProduct, at, bytes, get, laneSum, set, subtractProduct } from '../access';
import { copyRows } from '../blas/copy';
import { axpy, combineTwo, fill, maxAbs } from '../blas/vector';
import { makeReflector } from '../factor/householder';

/** The product with a row smaller than this may have underflowed. Such a row is negligible, and is not reflected. */
const NEGLIGIBLE_ROW: f64 = 1e-140;

/**
 * Qᵀ·A·P = B, upper bidiagonal, by Householder reflectors. `reflectColumns` reads both sets as they are left here.
 *
 * a  m×n with m ≥ n, scaled to about 1, and columns lda apart; m is even, and three columns of zeros follow;
 *    receives the reflectors of Q
 * right  (n − 1)×(n − 1) with contiguous columns; receives the reflectors of P
 * d, e  receive the diagonal, and the superdiagonal followed by 0
 * leftTau, rightTau  receive n and n − 1 coefficients;  work  holds 3m + n + 3
 */
export function bidiagonalize(
  m: i32,
  n: i32,
  a: usize,
  lda: i32,
  right: usize,
  d: usize,
  e: usize,
  leftTau: usize,
  rightTau: usize,
  work: usize,
): void {
  // A − p·vᵀ is the true matrix; u is the left reflector, and y the product of A with its row j.
  const u = work,
    p = at(u, m),
    y = at(p, m),
    v = at(y, m);
  fill(3 * m + n + 3, 0, work);
  set(e, n - 1, 0);
  for (let j = 0; j < n; j++) {
    const pivot = at(a, j * lda + j);
    axpy(m - j, -get(v, j), at(p, j), pivot);
    const tau = makeReflector(m - j, pivot);
    set(leftTau, j, tau);
    set(d, j, get(pivot, 0));
    set(pivot, 0, 1);
    const width = n - j - 1;
    if (width === 0) return;

    // Starting on an even row keeps to whole pairs. Row j − 1 of u is 0 by then.
    const top = j & ~1;
    copyRows(1, m - j, pivot, 0, at(u, j), 0);
    fill(m - top, 0, at(y, top));
    // Every other step goes backwards, and so starts on the columns that the last one left in the cache.
    for (let done = 0, last = (width - 1) & ~3; done <= last; done += 4) {
      const c = j + 1 + ((j & 1) === 1 ? last - done : done);
      visitColumns(m - top, j - top, at(a, c * lda + top), lda, at(p, top), at(v, c), at(u, top), tau, at(y, top));
    }
    set(u, j, 0);

    const row = at(v, j + 1);
    const first = get(row, 0);
    const sigma = maxAbs(width, row) < NEGLIGIBLE_ROW ? 0 : makeReflector(width, row);
    const beta = get(row, 0);
    set(rightTau, j, sigma);
    set(e, j, beta);
    set(row, 0, 1);
    copyRows(1, width, row, 0, at(right, j * n), 0);
    // p = σ·A·v, where v = (row − β·e₁) / (first − β)
    const factor = sigma === 0 ? 0 : sigma / (first - beta);
    combineTwo(m - j, factor, at(y, j), -factor * beta, at(pivot, lda), at(p, j));
  }
}

/**
 * On four columns of m elements: A ← (I − τ·u·uᵀ)(A − p·vᵀ); then v ← row `lead` of A, where u is 1; then y ← y + A·v.
 * The second loop finds the columns in L1.
 */
function visitColumns(m: i32, lead: i32, a0: usize, lda: i32, p: usize, v: usize, u: usize, tau: f64, y: usize): void {
  const end = bytes(m);
  const a1 = at(a0, lda),
    a2 = at(a1, lda),
    a3 = at(a2, lda);
  let v0 = v128.load64_splat(v),
    v1 = v128.load64_splat(v, 8),
    v2 = v128.load64_splat(v, 16),
    v3 = v128.load64_splat(v, 24);
  let s0 = f64x2.splat(0),
    s1 = s0,
    s2 = s0,
    s3 = s0;
  for (let i: usize = 0; i < end; i += 16) {
    const pi = v128.load(p + i),
      ui = v128.load(u + i);
    s0 = addProduct(s0, ui, subtractInPlace(a0 + i, pi, v0));
    s1 = addProduct(s1, ui, subtractInPlace(a1 + i, pi, v1));
    s2 = addProduct(s2, ui, subtractInPlace(a2 + i, pi, v2));
    s3 = addProduct(s3, ui, subtractInPlace(a3 + i, pi, v3));
  }

  s0 = f64x2.splat(tau * laneSum(s0));
  s1 = f64x2.splat(tau * laneSum(s1));
  s2 = f64x2.splat(tau * laneSum(s2));
  s3 = f64x2.splat(tau * laneSum(s3));
  v0 = f64x2.sub(v128.load64_splat(at(a0, lead)), s0);
  v1 = f64x2.sub(v128.load64_splat(at(a1, lead)), s1);
  v2 = f64x2.sub(v128.load64_splat(at(a2, lead)), s2);
  v3 = f64x2.sub(v128.load64_splat(at(a3, lead)), s3);
  v128.store(v, v128.shuffle<f64>(v0, v1, 0, 2));
  v128.store(v, v128.shuffle<f64>(v2, v3, 0, 2), 16);
  for (let i: usize = 0; i < end; i += 16) {
    const ui = v128.load(u + i);
    let sum = addProduct(v128.load(y + i), v0, subtractInPlace(a0 + i, ui, s0));
    sum = addProduct(sum, v1, subtractInPlace(a1 + i, ui, s1));
    sum = addProduct(sum, v2, subtractInPlace(a2 + i, ui, s2));
    v128.store(y + i, addProduct(sum, v3, subtractInPlace(a3 + i, ui, s3)));
  }
}

/** Takes x·y from the pair at `target`, and returns what is left there. */
function subtractInPlace(target: usize, x: v128, y: v128): v128 {
  const left = subtractProduct(v128.load(target), x, y);
  v128.store(target, left);
  return left;
}
