import { mapVector, scale } from '../linalg/dense/entrywise.js';
import { gram } from '../linalg/dense/multiply.js';
import { dot } from '../linalg/dense/reduce.js';
import { safeUnit } from '../linalg/dense/transfer.js';
import { sparseGram, sparseGramSquares } from '../linalg/sparse/gram.js';
import { multiplySparse } from '../linalg/sparse/operand.js';
import { operandRowSquares } from '../linalg/sparse/rows.js';
import type { Shifted } from '../linalg/sparse/shifted.js';
import { normalOperatorOf, type Operator } from '../linalg/spectral/krylov/operator.js';
import { allocate, allocateVector, scoped } from '../wasm/arena.js';
import type { View } from '../wasm/view.js';
import { largestPart } from './sparse-columns.js';

/** ZᵀZ / n = SᵀS / n − μμᵀ for centred sparse rows Z = S − 1·μᵀ, known by its products. */
export class SparseCovariance implements Operator {
  readonly Z: Shifted;
  /** Its diagonal. */
  readonly variances: Float64Array;
  readonly rows: number;
  readonly cols: number;
  readonly flops: number;
  private readonly scatter: Operator;

  constructor(Z: Shifted, variances: Float64Array) {
    this.Z = Z;
    this.variances = variances;
    this.scatter = normalOperatorOf(Z);
    this.rows = Z.cols;
    this.cols = Z.cols;
    this.flops = this.scatter.flops ?? 0;
  }

  apply(out: View, X: View): void {
    this.scatter.apply(out, X);
    scale(out, 1 / this.Z.rows);
  }

  /** A new matrix of its entries. */
  form(): View {
    const { stored, shift, rows } = this.Z;
    return gram(sparseGram(allocate(this.rows, this.cols), stored), shift.T, -1, 1 / rows);
  }

  /** The sum of the squares of its entries, with those measured in `unit`s. */
  squares(unit: number): number {
    const { stored, shift, rows: n } = this.Z;
    // Fourth powers need entries near 1. A power of two gets them there and back exactly.
    const size = safeUnit(largestPart(this.Z));
    for (const part of [stored.data, shift]) scale(part, 1 / size);
    const sum = scoped(() => {
      const [image, length] = [multiplySparse(allocate(n, 1), stored, shift.T), dot(shift, shift)];
      return sparseGramSquares(stored) / n / n - (2 * dot(image, image)) / n + length * length;
    });
    for (const part of [stored.data, shift]) scale(part, size);
    const ratio = (size / unit) * size;
    return sum * ratio * ratio;
  }

  /** A new vector of the squared length of each row of Z. */
  rowSquares(): View {
    const { stored, shift, rows } = this.Z;
    const squares = operandRowSquares(allocateVector(rows), stored);
    const ofShift = dot(shift, shift);
    return mapVector(multiplySparse(squares.T, stored, shift.T, -2, 1), (value) => Math.max(value + ofShift, 0)).T;
  }
}
