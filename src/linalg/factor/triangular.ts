import { scoped } from '../../wasm/arena.js';
import { kernels } from '../../wasm/engine.js';
import type { View } from '../../wasm/view.js';
import { clone, copy, packRows } from '../dense/copy.js';
import { expectShape } from '../dense/layout.js';
import { multiply } from '../dense/multiply.js';

/** Up to this order substitution is as fast as splitting further. */
const LEAF = 16;

/**
 * B ← T⁻¹B, reading only the named triangle of T, whose diagonal has no zero. Returns B.
 * For B·T⁻¹ pass both transposes, and name the triangle of the transpose.
 */
export function solveTriangular(B: View, T: View, triangle: 'lower' | 'upper', unitDiagonal = false): View {
  const n = T.rows;
  expectShape(T, B.rows, B.rows);
  if (n <= LEAF) {
    scoped(() => {
      const X = B.hasContiguousRows ? B : packRows(B);
      kernels().substitute(
        n,
        X.cols,
        T.address,
        T.rowStride,
        T.colStride,
        triangle === 'lower',
        unitDiagonal,
        X.address,
        X.rowStride,
      );
      if (X !== B) copy(B, X);
    });
    return B;
  }
  // Solve one half, remove it from the other by a product, and solve that.
  const half = 4 * Math.ceil(n / 8);
  const [first, firstSize, second] = triangle === 'lower' ? [0, half, half] : [half, n - half, 0];
  const secondSize = n - firstSize;
  const solved = solveTriangular(
    B.rowRange(first, first + firstSize),
    T.block(first, first, firstSize, firstSize),
    triangle,
    unitDiagonal,
  );
  const rest = multiply(
    B.rowRange(second, second + secondSize),
    T.block(second, first, secondSize, firstSize),
    solved,
    -1,
    1,
  );
  solveTriangular(rest, T.block(second, second, secondSize, secondSize), triangle, unitDiagonal);
  return B;
}

/** B ← T·B, for a T whose other triangle holds zeros. Returns B. */
export function multiplyTriangular(B: View, T: View, triangle: 'lower' | 'upper'): View {
  const n = T.rows;
  if (n <= 2 * LEAF) return scoped(() => multiply(B, T, clone(B)));
  // The half that depends on the other goes first, while that is unchanged.
  const half = 4 * Math.ceil(n / 8);
  const [first, firstSize, second] = triangle === 'lower' ? [half, n - half, 0] : [0, half, half];
  const secondSize = n - firstSize;
  const [dependent, other] = [B.rowRange(first, first + firstSize), B.rowRange(second, second + secondSize)];
  multiplyTriangular(dependent, T.block(first, first, firstSize, firstSize), triangle);
  multiply(dependent, T.block(first, second, firstSize, secondSize), other, 1, 1);
  multiplyTriangular(other, T.block(second, second, secondSize, secondSize), triangle);
  return B;
}
