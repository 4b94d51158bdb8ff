// Subspace iteration with Chebyshev filters (Zhou and Saad, 2007). Unlike Lanczos it starts from a whole block of
// old eigenvectors, and is indifferent to the repeated values that a graph has as it falls apart.

import type { Random } from '../../core/random.js';
import { SparseMatrix } from '../../core/sparse-matrix.js';
import type { Graph } from '../../graph/graph.js';
import { degreesOf } from '../../graph/graph.js';
import { clone, copy } from '../../linalg/dense/copy.js';
import { addScaled, zeros } from '../../linalg/dense/entrywise.js';
import { fillGaussian } from '../../linalg/dense/gaussian.js';
import { multiply, multiplySymmetric } from '../../linalg/dense/multiply.js';
import { log } from '../../linalg/dense/scalar.js';
import { eigh } from '../../linalg/factor/eigh.js';
import { orthonormalize } from '../../linalg/factor/qr.js';
import { densify, loadSparse, multiplySparse, type Operand } from '../../linalg/sparse/operand.js';
import { allocate, allocateColumns, allocateLike, allocateVector, scoped } from '../../wasm/arena.js';
import { SparseView } from '../../wasm/sparse-view.js';
import type { View } from '../../wasm/view.js';
import { rowLengths, scaleColumns } from './scaling.js';

/** Residuals are judged against the width of the spectrum. */
const TOLERANCE = 1e-5;
/** Noise in the start lets an eigenvector that the old block lacks show itself. */
const NOISE = 1e-2;
/** A filter may favour the first vector over the last by e to this power, before the last loses too many digits. */
const MOST_GAIN = 18;
const MOST_DEGREE = 100;
const MOST_ROUNDS = 50;

const acosh = (x: number): number => log(x + Math.sqrt(x * x - 1));

/** The k leading eigenvectors of a graph that changes a little between calls. Allocates in the current scope. */
export class LeadingVectors {
  private readonly block: View;
  private readonly k: number;
  private readonly random: Random;

  constructor(n: number, k: number, random: Random) {
    const width = 8 * Math.ceil((1.2 * k + 4) / 8);
    this.block = zeros(n, n <= 4 * width ? k : width);
    this.k = k;
    this.random = random;
  }

  get vectors(): View {
    return this.block.colRange(0, this.k);
  }

  /** Of W, which is symmetric and non-negative, with a zero diagonal. Returns `vectors`. */
  ofAffinity(W: Graph): View {
    const degrees = degreesOf(W);
    return this.update(W, new Float64Array(W.rows), degrees);
  }

  /** Those of the smallest eigenvalues of its Laplacian. */
  ofLaplacian(W: Graph): View {
    const degrees = degreesOf(W);
    return this.update(
      W,
      degrees.map((degree) => -degree),
      degrees,
    );
  }

  private update(W: Graph, diagonal: Float64Array, degrees: Float64Array): View {
    const { block, k } = this;
    scoped(() => {
      const A = withDiagonal(W, diagonal);
      if (block.cols === k) {
        eigh(A instanceof SparseView ? densify(allocate(A.rows, A.cols), A) : A, allocateVector(k), block);
        return;
      }
      const lowest = diagonal.reduce((least, value, i) => Math.min(least, value - degrees[i]), 0); // Gershgorin
      if (lowest === 0) return;
      addScaled(block, NOISE / Math.sqrt(W.rows), fillGaussian(allocateLike(block), this.random));
      for (let round = 0; round < MOST_ROUNDS; round++) {
        const { values, residual } = scoped(() => this.rotate(A));
        const excess = residual / (TOLERANCE * (values[0] - lowest));
        if (excess <= 1) break;
        const cut = Math.min(values[block.cols - 1], values[k - 1] - 1e-4 * (values[k - 1] - lowest));
        const [centre, radius] = [(cut + lowest) / 2, (cut - lowest) / 2];
        const rate = (value: number): number => acosh((value - centre) / radius);
        const degree = Math.min(log(4 * excess) / rate(values[k - 1]), MOST_GAIN / rate(values[0]), MOST_DEGREE);
        scoped(() =>
          this.filter(
            withDiagonal(
              W,
              diagonal.map((value) => value - centre),
            ),
            radius,
            degree,
          ),
        );
      }
    });
    return this.vectors;
  }

  /** Rayleigh–Ritz. The residual is the worst among the wanted vectors. */
  private rotate(A: Operand): { values: Float64Array; residual: number } {
    const { block, k } = this;
    const width = block.cols;
    const Q = orthonormalize(clone(block));
    const AQ = product(allocateLike(Q), A, Q, 1, 0);
    const [theta, R] = [allocateVector(width), allocateColumns(width, width)];
    eigh(multiplySymmetric(allocate(width, width), Q.T, AQ), theta, R);
    multiply(block, Q, R);
    const values = theta.read();
    const misses = scaleColumns(allocate(Q.rows, k), values.subarray(0, k), this.vectors);
    multiply(misses, AQ, R.colRange(0, k), -1, 1);
    return { values, residual: rowLengths(misses.T).reduce((most, length) => Math.max(most, length)) };
  }

  /** block ← T(A / radius)·block, by the recurrence Tⱼ₊₁(x) = 2x·Tⱼ(x) − Tⱼ₋₁(x). */
  private filter(A: Operand, radius: number, degree: number): void {
    const { block } = this;
    let [previous, current] = [block, product(allocateLike(block), A, block, 1 / radius, 0)];
    for (let j = 1; j < degree; j++) [previous, current] = [current, product(previous, A, current, 2 / radius, -1)];
    if (current !== block) copy(block, current);
  }
}

function product(out: View, A: Operand, X: View, alpha: number, beta: number): View {
  return A instanceof SparseView ? multiplySparse(out, A, X, alpha, beta) : multiply(out, A, X, alpha, beta);
}

/** A new W + diag(diagonal). A sparse row gets its diagonal entry last. */
function withDiagonal(W: Graph, diagonal: Float64Array): Operand {
  if (!(W instanceof SparseMatrix)) {
    const A = clone(W);
    A.diagonal().write(diagonal);
    return A;
  }
  const n = W.rows;
  const indptr = W.indptr.map((start, i) => start + i);
  const [indices, data] = [new Int32Array(indptr[n]), new Float64Array(indptr[n])];
  for (let i = 0; i < n; i++) {
    for (let p = W.indptr[i]; p < W.indptr[i + 1]; p++) {
      indices[p + i] = W.indices[p];
      data[p + i] = W.data[p];
    }
    indices[indptr[i + 1] - 1] = i;
    data[indptr[i + 1] - 1] = diagonal[i];
  }
  return loadSparse({ rows: n, cols: n, indptr, indices, data });
}
