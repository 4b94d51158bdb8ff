import { solvedDirectly } from '../../core/iteration.js';
import { allocate, allocateColumns, allocateVector, scoped } from '../../wasm/arena.js';
import { View } from '../../wasm/view.js';
import { cloneColumns, copy } from '../dense/copy.js';
import { mapVector } from '../dense/entrywise.js';
import { gram, multiply } from '../dense/multiply.js';
import { fixSigns, scaleRows } from '../dense/rows.js';
import { eigh } from '../factor/eigh.js';
import { svd } from '../factor/svd.js';
import { toWholes } from '../narrow/convert.js';
import { gramNarrow } from '../narrow/multiply.js';
import { type Multiplicand, multiplyAny } from '../sparse/shifted.js';
import { golubKahan } from './krylov/golub-kahan.js';
import { type LanczosSettings, lanczos } from './krylov/lanczos.js';
import { normalOperatorOf, operatorOf } from './krylov/operator.js';
import { KRYLOV_DEFAULTS, type KrylovOptions, type KrylovOutcome } from './krylov/restart.js';
import type { Triplets } from './partial-svd.js';

/** The columns of A·V / s are orthonormal to about ε·(s₁/sₖ)². Down to this (sₖ/s₁)², that is as good as an SVD's. */
const NARROW_RANGE = 1e-3;
/** How much faster than doubles a Gram matrix of whole numbers is formed. */
const WHOLE_SPEEDUP = 3.5;

/**
 * The `out.s.size` leading singular triplets of A, largest first. The eigenvectors of AᵀA are the cheap way to them,
 * and Golub–Kahan takes over where the values span too wide a range for that.
 */
export function truncatedSvd(out: Triplets, A: Multiplicand, options: KrylovOptions = {}): KrylovOutcome {
  const outcome = solveBySquaring(out, A, options) ?? golubKahan(out, operatorOf(A), operatorOf(A.T), options);
  fixSigns(out.V.T, out.U.T);
  return outcome;
}

/** Likewise, the squares of the values and the right vectors alone. For a tall A that saves its longest product. */
export function leadingAxes(squares: View, V: View, A: Multiplicand, options: KrylovOptions): KrylovOutcome {
  const leastSquare = Number.EPSILON / (options.tolerance ?? KRYLOV_DEFAULTS.tolerance);
  return scoped(() => {
    const isTall = A.rows >= A.cols;
    const found = isTall && scoped(() => normalPairs(squares, V, A, { ...options, relativeDownTo: leastSquare }));
    if (found && squares.at(V.cols - 1) >= leastSquare * squares.at(0)) return found;
    const out = { U: allocateColumns(A.rows, V.cols), s: squares, V };
    const outcome = isTall ? golubKahan(out, operatorOf(A), operatorOf(A.T), options) : truncatedSvd(out, A, options);
    mapVector(squares, (value) => value * value);
    return outcome;
  });
}

/** Works on the short side alone. Gives up if squaring leaves the last value fewer digits than the tolerance asks. */
function solveBySquaring({ U, s, V }: Triplets, A: Multiplicand, options: KrylovOptions): KrylovOutcome | undefined {
  if (A.rows < A.cols) return solveBySquaring({ U: V, s, V: U }, A.T, options);
  const { tolerance = KRYLOV_DEFAULTS.tolerance } = options;
  const leastSquare = Number.EPSILON / tolerance; // as a share of the first
  if (leastSquare > 1) return undefined;

  const rank = s.size;
  const outcome = scoped(() => normalPairs(s, V, A, { ...options, relativeDownTo: leastSquare }));
  if (s.at(rank - 1) < leastSquare * s.at(0)) return undefined;
  scoped(() => {
    if (s.at(rank - 1) > NARROW_RANGE * s.at(0)) {
      mapVector(s, Math.sqrt);
      const reciprocals = mapVector(allocateVector(rank), (_, k) => 1 / s.at(k));
      multiplyAny(U, A, scaleRows(copy(allocate(V.rows, rank), V).T, reciprocals).T);
      return;
    }
    const [image, rotation] = [allocateColumns(A.rows, rank), allocateColumns(rank, rank)];
    svd(multiplyAny(image, A, V), s, U, rotation);
    multiply(V, cloneColumns(V), rotation);
  });
  return outcome;
}

/** The leading eigenpairs of AᵀA, for a tall A. Costs are in flops at the speed of GEMM, over the square of the order. */
function normalPairs(values: View, V: View, A: Multiplicand, settings: LanczosSettings): KrylovOutcome {
  if (!(A instanceof View)) return lanczos(normalOperatorOf(A), values, V, settings);
  const { rows, cols } = A;
  // The iteration takes about this many products, and thin ones are slower than GEMM.
  const products = 5 * values.size + 40;
  const [byRows, byGram, directly] = [(5 * products * rows) / cols, 3 * products, 4 * cols];
  const affordable = byRows - Math.min(byGram, directly);
  const wholes = rows / WHOLE_SPEEDUP < affordable ? toWholes(A) : undefined;
  if (!wholes && rows >= affordable) return lanczos(normalOperatorOf(A), values, V, settings);

  const G = wholes ? gramNarrow(allocate(cols, cols), wholes.T) : gram(allocate(cols, cols), A.T);
  if (byGram < directly) return lanczos(operatorOf(G), values, V, settings);
  eigh(G, values, V);
  return { method: 'direct', ...solvedDirectly() };
}
