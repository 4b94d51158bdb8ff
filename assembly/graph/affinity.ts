import { at, get, set } from '../access';

/**
 * Row and column i of W ← (|C| + |C|ᵀ)/2, as far as the diagonal.
 *
 * c, w  n×n, packed; they may be the same
 */
export function averageMagnitudes(n: i32, i: i32, c: usize, w: usize): void {
  for (let j = 0; j <= i; j++) {
    const mean = 0.5 * abs(get(at(c, i * n), j)) + 0.5 * abs(get(at(c, j * n), i));
    set(at(w, i * n), j, mean);
    set(at(w, j * n), i, mean);
  }
}
