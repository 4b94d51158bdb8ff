// Each sample's ridge regression on the others, cut down to its largest weights. Off the diagonal,
//
//   C_ij = −P_ij / P_ii  with  P = (X·Xᵀ + λI)⁻¹,   or   C_ij = H_ij / (1 − H_ii)  with  H = I − λP = Y·Yᵀ,
//
// where Y = X·L⁻ᵀ and XᵀX + λI = L·Lᵀ. As in the authors' code, each |code| is scaled to a maximum of 1 and added to
// its mirror before the cut. The scaling cancels the divisors, so P and H give the same graph.

import { LowRankError } from '../../core/errors.js';
import type { CallOptions } from '../../core/iteration.js';
import { SparseMatrix } from '../../core/sparse-matrix.js';
import { affinityOf } from '../../graph/affinity.js';
import { AtomRanking, type Dictionary, MAX_GRAM_ORDER } from '../../linalg/coding/dictionary.js';
import { clone, cloneColumns } from '../../linalg/dense/copy.js';
import { addToDiagonal, combine, fill, mapVector } from '../../linalg/dense/entrywise.js';
import { gram, multiply } from '../../linalg/dense/multiply.js';
import { maxAbs } from '../../linalg/dense/reduce.js';
import { rowSquares } from '../../linalg/dense/rows.js';
import { cholesky, invertCholesky } from '../../linalg/factor/cholesky.js';
import { solveTriangular } from '../../linalg/factor/triangular.js';
import { runTask, type Task } from '../../linalg/tasks.js';
import { allocate, allocateVector, scoped } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';

export interface RidgeGraph {
  /** The ridge coefficients that survive the cut. */
  coefficients: SparseMatrix;
  affinity: SparseMatrix;
}

export interface RidgeSettings extends Pick<CallOptions, 'onProgress'> {
  lambda: number;
  neighbors: number;
}

/** P or H with a zero diagonal, or else the factor Y, from which blocks of H are formed as they are needed. */
type Weights = { whole: View; factor?: undefined } | { whole?: undefined; factor: View };

interface CutProblem {
  weights: Weights;
  /** C_ij = weights_ij / divisors_i */
  divisors: View;
  inversePeaks: View;
  neighbors: number;
}

/** The entries that a block of rows keeps, in no order. */
interface Cut {
  row: number[];
  col: number[];
  coefficients: number[];
  strengths: number[];
}

const ROWS_PER_BLOCK = 128;
/** Coefficients that are all below this are the rounding errors of a sample that is orthogonal to the others. */
const NOISE = 64 * Number.EPSILON;

export const ridgePeaksTask: Task<Weights, Float64Array> = {
  name: 'l2-graph peaks',
  run(weights, block) {
    const rows = rowsOf(weights, block);
    return new Float64Array(rows.rows).map((_, i) => maxAbs(rows.row(i)));
  },
};

export const ridgeCutTask: Task<CutProblem, Cut> = {
  name: 'l2-graph',
  run({ weights, divisors, inversePeaks, neighbors }, block) {
    const rows = rowsOf(weights, block);
    const ranking = new AtomRanking({ atoms: inversePeaks.T }, 0, neighbors); // Its weights are set for each row.
    const ones = fill(allocateVector(rows.cols), 1);
    const cut: Cut = { row: [], col: [], coefficients: [], strengths: [] };
    for (let r = 0, i = block * ROWS_PER_BLOCK; r < rows.rows; r++, i++) {
      if (inversePeaks.at(i) === 0) continue;
      combine(ranking.weights, 1, inversePeaks, inversePeaks.at(i), ones); // B_ij = |H_ij|·(1/m_i + 1/m_j)
      const found = ranking.rank(rows.row(r), 0, NOISE, neighbors);
      for (let p = 0; p < found; p++) {
        cut.row.push(i);
        cut.col.push(ranking.picks.at(p));
        cut.coefficients.push(rows.get(r, ranking.picks.at(p)) / divisors.at(i));
        cut.strengths.push(2 * ranking.scores.at(p)); // Doubled, since `affinityOf` halves B + Bᵀ.
      }
    }
    return cut;
  },
};

/** The L2-graph, through the smaller system. A Gram matrix is used if there is one, and left unchanged. */
export function ridgeGraph({ atoms: X, gram: G }: Dictionary, settings: RidgeSettings): RidgeGraph {
  const { rows: n, cols: d } = X;
  return scoped(() => {
    // In flops: n³ for P and n²d for G, against 2nd² + d³/3 for Y and n²d for H.
    if (n > Math.min((G ? 2 : 1.5) * d, Math.max(d, MAX_GRAM_ORDER))) {
      const L = factorRidge(gram(allocate(d, d), X.T), settings.lambda);
      return ridgeGraphOfFactor(solveTriangular(cloneColumns(X).T, L, 'lower').T, settings);
    }
    const P = allocate(n, n);
    scoped(() => invertCholesky(P, factorRidge(G ? clone(G) : gram(allocate(n, n), X), settings.lambda)));
    const divisors = mapVector(allocateVector(n), (_, i) => -P.get(i, i));
    return cutWeights({ whole: withoutDiagonal(P, 0) }, divisors, settings);
  });
}

/** The L2-graph, given a Y with H = Y·Yᵀ. */
export function ridgeGraphOfFactor(Y: View, settings: RidgeSettings): RidgeGraph {
  const n = Y.rows;
  return scoped(() => {
    const divisors = mapVector(rowSquares(allocateVector(n), Y), (square) => Math.max(1 - square, Number.EPSILON));
    const weights = n <= MAX_GRAM_ORDER ? { whole: withoutDiagonal(gram(allocate(n, n), Y), 0) } : { factor: Y };
    return cutWeights(weights, divisors, settings);
  });
}

function cutWeights(weights: Weights, divisors: View, { lambda, neighbors, onProgress }: RidgeSettings): RidgeGraph {
  const n = divisors.size;
  const blocks = Math.ceil(n / ROWS_PER_BLOCK);
  const peaks = new Float64Array(n);
  runTask(ridgePeaksTask, weights, blocks, (found, block) => peaks.set(found, block * ROWS_PER_BLOCK), onProgress);
  const inversePeaks = mapVector(allocateVector(n), (_, i) =>
    peaks[i] * Math.max(lambda, 1) > NOISE * Math.abs(divisors.at(i)) ? 1 / peaks[i] : 0,
  );

  const cuts: Cut[] = [];
  const problem = { weights, divisors, inversePeaks, neighbors: Math.min(neighbors, n) };
  runTask(ridgeCutTask, problem, blocks, (cut) => cuts.push(cut), onProgress);
  const all = (field: keyof Cut): number[] => ([] as number[]).concat(...cuts.map((cut) => cut[field]));
  const [row, col] = [all('row'), all('col')];
  return {
    coefficients: SparseMatrix.fromTriplets(n, n, { row, col, data: all('coefficients') }),
    affinity: affinityOf(SparseMatrix.fromTriplets(n, n, { row, col, data: all('strengths') })),
  };
}

/** G ← the Cholesky factor of G + λI. */
function factorRidge(G: View, lambda: number): View {
  const least = 16 * Number.EPSILON * maxAbs(G.diagonal());
  if (lambda > least && cholesky(addToDiagonal(G, lambda)) === G.rows) return G;
  throw new LowRankError('SINGULAR', 'lambda is so small beside the data that it is lost in rounding. Raise it.');
}

function rowsOf({ whole, factor }: Weights, block: number): View {
  const from = block * ROWS_PER_BLOCK;
  const rows = (whole ?? factor).rowRange(from, Math.min(from + ROWS_PER_BLOCK, (whole ?? factor).rows));
  return factor ? withoutDiagonal(multiply(allocate(rows.rows, factor.rows), rows, factor.T), from) : rows;
}

/** For the rows of a square matrix that start at row `from`. */
function withoutDiagonal(rows: View, from: number): View {
  for (let i = 0; i < rows.rows; i++) rows.set(i, from + i, 0);
  return rows;
}
