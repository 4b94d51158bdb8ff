import { solvedDirectly } from '../../core/iteration.js';
import { allocateColumns, scoped } from '../../wasm/arena.js';
import { SparseView } from '../../wasm/sparse-view.js';
import type { View } from '../../wasm/view.js';
import { mapVector } from '../dense/entrywise.js';
import { multiply } from '../dense/multiply.js';
import { fixSigns } from '../dense/rows.js';
import { svd } from '../factor/svd.js';
import type { Operand } from '../sparse/operand.js';
import { golubKahan } from './krylov/golub-kahan.js';
import { lanczos } from './krylov/lanczos.js';
import { normalOperatorOf, operatorOf } from './krylov/operator.js';
import { KRYLOV_DEFAULTS, type KrylovOptions, type KrylovOutcome } from './krylov/restart.js';
import { gramSvd, type Triplets } from './partial-svd.js';

/**
 * The `out.s.size` leading singular triplets of A, largest first. The eigenvectors of AᵀA are the cheap way to them,
 * and Golub–Kahan takes over where the values span too wide a range for that.
 */
export function truncatedSvd(out: Triplets, A: Operand, options: KrylovOptions = {}): KrylovOutcome {
  const outcome = solveBySquaring(out, A, options) ?? golubKahan(out, operatorOf(A), operatorOf(A.T), options);
  fixSigns(out.V.T, out.U.T);
  return outcome;
}

/** Works on the short side alone. Gives up if squaring leaves the last value fewer digits than the tolerance asks. */
function solveBySquaring({ U, s, V }: Triplets, A: Operand, options: KrylovOptions): KrylovOutcome | undefined {
  if (A.rows < A.cols) return solveBySquaring({ U: V, s, V: U }, A.T, options);
  const { tolerance = KRYLOV_DEFAULTS.tolerance } = options;
  const leastSquare = Number.EPSILON / tolerance; // as a share of the first
  if (leastSquare > 1) return undefined;

  return scoped(() => {
    const rank = s.size;
    const [basis, image] = [allocateColumns(A.cols, rank), allocateColumns(A.rows, rank)];
    let outcome: KrylovOutcome = { method: 'direct', ...solvedDirectly() };
    if (!(A instanceof SparseView) && gramIsCheaper(A, rank)) {
      gramSvd(A, s, basis);
      mapVector(s, (value) => value * value);
    } else outcome = lanczos(normalOperatorOf(A), s, basis, { ...options, relativeDownTo: leastSquare });
    if (s.at(rank - 1) < leastSquare * s.at(0)) return undefined;

    const rotation = allocateColumns(rank, rank);
    operatorOf(A).apply(image, basis);
    svd(image, s, U, rotation);
    multiply(V, basis, rotation);
    return outcome;
  });
}

/** In flops at the speed of GEMM. The iteration takes about 3·rank + 60 products with AᵀA, and thin ones are slower. */
function gramIsCheaper({ rows, cols }: View, rank: number): boolean {
  return cols * cols * (rows + 4 * cols) < 8 * rows * cols * (3 * rank + 60);
}
