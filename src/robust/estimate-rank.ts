// The Gerschgorin disk estimate of a rank (GDE), and its block Krylov form (KGDE; Fang, Xu, Wu and Xie, 2023).
// Signal gives the Gram matrix large disks and noise small ones. The rank is where the disks fall below their mean.

import { checkOptions, flag, integer, type Rules } from '../core/options.js';
import { Random } from '../core/random.js';
import type { SamplesLike } from '../core/samples.js';
import type { SparseMatrix } from '../core/sparse-matrix.js';
import { clone } from '../linalg/dense/copy.js';
import { fillGaussian } from '../linalg/dense/gaussian.js';
import { gram, multiply } from '../linalg/dense/multiply.js';
import { dot, maxAbs, quantileAbsNonZero } from '../linalg/dense/reduce.js';
import { normalize } from '../linalg/dense/transfer.js';
import { eigh } from '../linalg/factor/eigh.js';
import { orthonormalize } from '../linalg/factor/qr.js';
import { multiplyThin, NearLowRank } from '../linalg/narrow/near-low-rank.js';
import { clip } from '../linalg/prox/threshold.js';
import {
  densify,
  entriesOf,
  inspectSampleOperand,
  loadOperand,
  multiplyOperand,
  type Operand,
  operandSize,
} from '../linalg/sparse/operand.js';
import { allocate, allocateColumns, allocateVector, requireRoom, scoped } from '../wasm/arena.js';
import { SparseView } from '../wasm/sparse-view.js';
import type { View } from '../wasm/view.js';

export interface EstimateRankOptions {
  /** `kgde` (the default) needs only a few leading eigenvalues. `gde` takes them all, and depends on the order of the columns. */
  method?: 'kgde' | 'gde';
  /**
   * Whether to limit the entries to three times their median size first. Gross errors inflate the estimate, and on
   * heavy-tailed data so does clipping them. By default both are tried, and the smaller estimate is returned.
   */
  clip?: boolean;
  /** Seeds the Krylov start. Default 0. */
  seed?: number;
}

const RULES: Rules<EstimateRankOptions> = { method: ['kgde', 'gde'], clip: flag, seed: integer };
const FIRST_WIDTH = 8;
const KRYLOV_BLOCKS = 4;

/**
 * Estimates how many strong components a matrix has, despite noise and gross errors.
 * It suits a rank far below both sides, and misses components much weaker than the first.
 *
 * @param x - Dense or sparse. It is not centred.
 * @returns 0 for the zero matrix, otherwise at least 1.
 * @throws If a cell is missing or infinite, or an option is unknown.
 * @example
 * const x = Array.from({ length: 60 }, (_, i) => Array.from({ length: 40 }, (_, j) => Math.sin(i + j)));
 * estimateRank(x); // 2
 */
export function estimateRank(x: SamplesLike | SparseMatrix, options: EstimateRankOptions = {}): number {
  checkOptions(options, RULES, 'estimateRank');
  const source = inspectSampleOperand(x, 'x');
  requireRoom(3 * operandSize(source));
  return scoped(() => {
    const X = loadOperand(source);
    const entries = entriesOf(X);
    if (maxAbs(entries) === 0) return 0;
    const estimate = (): number => {
      normalize(entries);
      return options.method === 'gde' ? gdeRank(X) : kgdeRank(X, new Random(options.seed));
    };
    if (options.clip === false) return estimate();
    const raw = options.clip ? Number.POSITIVE_INFINITY : estimate();
    clip(entries, entries, clippingLevel(entries));
    return Math.min(raw, estimate());
  });
}

/** Where to clip data so that gross errors cannot outweigh the rest. */
export function clippingLevel(X: View): number {
  return 3 * quantileAbsNonZero(X, 0.5);
}

/**
 * As printed, the radii of the Krylov form are rounding noise. A radius is about its eigenvalue times one entry of its
 * eigenvector, so the eigenvalue stands in for it here. The eigenvalues not computed share what is left of the trace.
 */
export function kgdeRank(X: Operand, random: Random): number {
  const A = X.rows >= X.cols ? X : X.T;
  const trace = dot(entriesOf(A), entriesOf(A));
  for (let width = FIRST_WIDTH; ; width *= 2) {
    const leading = scoped(() =>
      KRYLOV_BLOCKS * width < A.cols ? krylovValues(A, width, random) : gramValues(A, A.cols),
    );
    for (let k = Math.min(width, A.cols); k <= leading.length; k = Math.min(2 * k, A.cols)) {
      const seen = leading.subarray(0, k);
      const rest = Math.max(trace - seen.reduce((sum, value) => sum + value), 0);
      const values = new Float64Array(A.cols).fill(rest / Math.max(A.cols - k, 1));
      values.set(seen);
      const rank = countLargeDisks(values, values);
      if (rank <= k - 2 || k === A.cols) return rank;
    }
  }
}

/** The last variable of the short side is held out, and its covariance with each eigenvector of the rest is a radius. */
function gdeRank(X: Operand): number {
  return scoped(() => {
    const G = gramOf(X.rows >= X.cols ? X : X.T);
    const m = G.rows - 1;
    const [values, vectors] = [allocateVector(m), allocateColumns(m, m)];
    eigh(clone(G.block(0, 0, m, m)), values, vectors);
    const radii = multiply(allocateVector(m), G.block(m, 0, 1, m), vectors);
    return countLargeDisks(values.read().map(Math.abs), radii.read().map(Math.abs));
  });
}

/** The paper's decision rule, on descending eigenvalues. The first disk always counts. */
function countLargeDisks(values: Float64Array, radii: Float64Array): number {
  const m = values.length;
  const sizes = values.map((value, i) => value * radii[i]);
  const mean = sizes.reduce((sum, size) => sum + size, 0) / m;
  const tails = new Float64Array(m + 1);
  for (let t = m - 1; t > 0; t--) tails[t] = tails[t + 1] + values[t] * values[t];
  for (let t = 1; t < m - 1; t++) {
    if (values[t] <= 1e-12 * values[0] || sizes[t] < ((2 * values[t + 1]) / Math.sqrt(tails[t])) * mean) return t;
  }
  return Math.max(m - 1, 1);
}

/** The `width` largest eigenvalues of AᵀA, as seen from a block Krylov space. */
function krylovValues(A: Operand, width: number, random: Random): Float64Array {
  const [basis, image] = [A.cols, A.rows].map((rows) => allocateColumns(rows, KRYLOV_BLOCKS * width));
  // The disks are compared roughly, so singles will do.
  const rough = A instanceof SparseView ? undefined : NearLowRank.rounded(A);
  const product = (out: View, x: View, transposed: boolean): View =>
    rough ? multiplyThin(out, transposed ? rough.T : rough, x) : multiplyOperand(out, transposed ? A.T : A, x);
  let last = fillGaussian(image.colRange(0, width), random);
  for (let from = 0; from < basis.cols; from += width) {
    const block = product(basis.colRange(from, from + width), last, true);
    orthonormalize(basis.colRange(0, from + width)); // earlier blocks can only change sign
    last = product(image.colRange(from, from + width), block, false);
  }
  return gramValues(image, width);
}

function gramValues(A: Operand, count: number): Float64Array {
  const values = allocateVector(count);
  eigh(gramOf(A), values);
  return values.read().map(Math.abs);
}

function gramOf(A: Operand): View {
  return gram(allocate(A.cols, A.cols), (A instanceof SparseView ? densify(allocate(A.rows, A.cols), A) : A).T);
}
