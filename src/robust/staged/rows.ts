// A short row with several errors can trap the staged solver: it fits the errors and rejects the good cells.
// The other rows have fixed V by then, so such a row is a small robust regression, which random consensus solves.

import type { Random } from '../../core/random.js';
import { copy, gatherRows } from '../../linalg/dense/copy.js';
import { fill, subtract, zeroMissing } from '../../linalg/dense/entrywise.js';
import { gram, multiply } from '../../linalg/dense/multiply.js';
import { countKnownByRow, rowSquares } from '../../linalg/dense/rows.js';
import { log } from '../../linalg/dense/scalar.js';
import { cholesky, solveCholesky } from '../../linalg/factor/cholesky.js';
import { clip } from '../../linalg/prox/threshold.js';
import { allocate, allocateLike, allocateVector, scoped } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import { residualToTarget } from './kernels.js';

const TRIALS = 100;
const POLISHING_STEPS = 20;
/** At a higher rank a random choice of cells is seldom free of errors. */
export const MOST_RESCUED_RANK = 10;
/** Every error in a column of high leverage may trap its row. With a larger share astray, V itself is in doubt. */
const MOST_ASTRAY = 0.3;

/** Refits the rows of L that most of their cells miss by more than `level`, within the span of V. Keeps R = X − L. */
export function rescueRows(
  L: View,
  R: View,
  X: View,
  V: View,
  level: number,
  random: Random,
  mostAstray = MOST_ASTRAY,
): void {
  if (V.cols > MOST_RESCUED_RANK || level === 0) return;
  scoped(() => {
    // Any `rank` cells can be fitted exactly, so only the others bear witness.
    const spare = countKnownByRow(X).map((known) => known - V.cols);
    const losses = lossesOf(R, level);
    const astray = [...losses.keys()].filter((i) => losses[i] >= spare[i] / 2 && spare[i] > 0);
    if (astray.length === 0 || astray.length > mostAstray * X.rows) return;

    const cells = pick(X, astray);
    const fit = fitByConsensus(cells, V, level, random);
    const residual = subtract(allocateLike(cells), cells, fit);
    lossesOf(residual, level).forEach((loss, k) => {
      const i = astray[k];
      // In a row that is merely noisy, some fit meets a few cells by chance. It then misses the rest by more.
      const witnesses = spare[i] - loss;
      const believed =
        witnesses > loss || (witnesses > 0.5 && misfit(residual.row(k), level) < misfit(R.row(i), level));
      if (!believed) return;
      copy(L.row(i), fit.row(k));
      copy(R.row(i), residual.row(k));
    });
  });
}

/** For each row, the best of many exact fits to random cells, then refined on the cells that agree with it. */
function fitByConsensus(X: View, V: View, level: number, random: Random): View {
  const [best, known] = [fill(allocateLike(X), 0), zeroMissing(allocateLike(X), X)];
  const least = lossesOf(X, level);
  for (let trial = 0; trial < TRIALS; trial++) {
    scoped(() => {
      const columns = random.sample(X.cols, V.cols);
      const basis = pick(V, columns);
      const G = gram(allocate(V.cols, V.cols), basis.T);
      if (cholesky(G) < G.rows) return;
      const coefficients = solveCholesky(multiply(allocate(V.cols, X.rows), basis.T, pick(known.T, columns)), G);
      const fit = multiply(allocateLike(X), coefficients.T, V.T);
      lossesOf(subtract(allocateLike(X), X, fit), level).forEach((loss, i) => {
        if (loss >= least[i]) return;
        least[i] = loss;
        copy(best.row(i), fit.row(i));
      });
    });
  }
  const [target, coefficients] = [known, allocate(X.rows, V.cols)];
  for (let step = 0; step < POLISHING_STEPS; step++) {
    residualToTarget(subtract(target, X, best), best, level, true);
    multiply(best, multiply(coefficients, target, V), V.T);
  }
  return best;
}

/** Each row's sum of min(r², level²) / level²: about its number of cells beyond the level. */
function lossesOf(R: View, level: number): Float64Array {
  return scoped(() => rowSquares(allocateVector(R.rows), clip(allocateLike(R), R, level)).read()).map(
    (sum) => sum / (level * level),
  );
}

/** Σ log(1 + r²/level²) over the known cells: unlike the loss, it tells a near miss from a far one. */
function misfit(residual: View, level: number): number {
  return residual.read().reduce((sum, r) => (Number.isNaN(r) ? sum : sum + log(1 + (r / level) * (r / level))), 0);
}

function pick(X: View, rows: ArrayLike<number>): View {
  return gatherRows(allocate(rows.length, X.cols), X, rows);
}
