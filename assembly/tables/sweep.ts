import { at, get, set } from '../access';
import { axpy } from '../blas/vector';

/**
 * Sweeps the pivots from … n − 1 of the symmetric n × n matrix A, of which the lower triangle is read and written.
 * The swept block becomes −(its inverse), the block beside it the regression on it, and the rest the residual.
 * Returns the logarithm of the swept block's determinant. `column` is scratch of n.
 */
export function sweep(n: i32, from: i32, a: usize, column: usize): f64 {
  let logDeterminant: f64 = 0;
  for (let k = from; k < n; k++) {
    for (let i = 0; i < n; i++) set(column, i, get(a, i < k ? k * n + i : i * n + k));
    const pivot = max(get(column, k), 1e-14);
    const inverse = 1 / pivot;
    for (let i = 0; i < n; i++) axpy(i + 1, -get(column, i) * inverse, column, at(a, i * n));
    for (let i = 0; i < n; i++) set(a, i < k ? k * n + i : i * n + k, get(column, i) * inverse);
    set(a, k * n + k, -inverse);
    logDeterminant += Math.log(pivot);
  }
  return logDeterminant;
}
