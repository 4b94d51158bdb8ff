// The regularised ℓ1-graph (Yang, Wang, Yang, Han and Huang, 2014):
//
//   minimise ‖X − C·X‖² + λ‖C‖₁ + (γ/2) Σ w_ij·‖c_i − c_j‖²  over nearest neighbours i → j,  with w_ij = |C_ij|.
//
// ADMM takes the weights from a copy W of C. Off the edges W = C and its multiplier Y is 0, so both live on the edges.
// With fixed weights the problem is convex, and the sweeps over the rows are all there is.

import type { Convergence, IterationOptions } from '../../core/iteration.js';
import { positive } from '../../core/options.js';
import type { SparseMatrix } from '../../core/sparse-matrix.js';
import type { Code } from '../../linalg/coding/codes.js';
import { solveAmongFeatures } from '../../linalg/coding/dense-code.js';
import { AtomRanking, type Dictionary } from '../../linalg/coding/dictionary.js';
import { solveOnGram } from '../../linalg/coding/lasso.js';
import { copy } from '../../linalg/dense/copy.js';
import { fill } from '../../linalg/dense/entrywise.js';
import { distance, maxAbs, norm } from '../../linalg/dense/reduce.js';
import { subtractRows } from '../../linalg/dense/rows.js';
import { exp } from '../../linalg/dense/scalar.js';
import { densify, loadSparse } from '../../linalg/sparse/operand.js';
import { allocate, allocateIndices, allocateVector, scoped } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import type { ClusterMethod, ClusterOptions } from '../method.js';
import { joinCodes, splitCodes, withGram } from './codes.js';
import { L1_GRAPH_LAMBDA, l1Codes } from './l1-graph.js';
import { type Edge, edgesAt, nearestEdges, neighborhoodRules, otherEnd } from './neighborhood.js';
import { Schedule } from './schedule.js';

export interface RegularizedL1GraphOptions extends ClusterOptions, IterationOptions {
  method: 'regularized-l1-graph';
  /** The weight of ‖C‖₁. Default 0.1. */
  lambda?: number;
  /** How hard neighbours pull on each other's codes. 0 gives the ℓ1-graph. Default 0.5. */
  gamma?: number;
  /** How many nearest samples pull on each. Default 5. */
  neighbors?: number;
  /** The weight of a pair of neighbours: their coefficient (the default), a Gaussian of their distance, or 1. */
  weights?: 'codes' | 'gaussian' | 'binary';
  /** The penalty of ADMM, for weights from the codes. Default 1. */
  penalty?: number;
}

interface Link extends Edge {
  /** W_ij, or the fixed weight. */
  weight: number;
  /** Y_ij */
  multiplier: number;
}

/** A code is solved among the features if it has twice as many entries as they are, and at least this many. */
const LEAST_DENSE = 48;
/** Below this ridge that route loses digits. */
const LEAST_RIDGE = 0.01;

export const regularizedL1Graph: ClusterMethod<RegularizedL1GraphOptions> = {
  rules: { ...neighborhoodRules, weights: ['codes', 'gaussian', 'binary'], penalty: positive },
  unitRows: () => true,
  memory: (n) => 2 * n * n,
  solve: (X, options) => smoothedCodes(withGram(X), options),
};

/** `samples` have length 1 or 0. */
function smoothedCodes(
  samples: Required<Dictionary>,
  options: RegularizedL1GraphOptions,
): Convergence & { coefficients: SparseMatrix } {
  const { lambda = L1_GRAPH_LAMBDA, gamma = 0.5, neighbors, weights = 'codes', onProgress } = options;
  const beta = weights === 'codes' ? (options.penalty ?? 1) : 0;
  const edges = nearestEdges(samples, neighbors);
  const start = l1Codes(samples, { lambda, onProgress });
  const loop = new Schedule('regularized-l1-graph', options, { tolerance: 1e-3, maxIterations: 15 });

  return scoped(() => {
    const n = start.rows;
    const rows = new RowSolver(samples, start, lambda / 2);
    const { C } = rows;
    const weightOf = {
      codes: ({ from, to }: Edge) => C.get(from, to),
      gaussian: gaussian(samples.gram, edges),
      binary: () => 1,
    };
    const links = edges.map(
      (edge): Link => ({ from: edge.from, to: edge.to, weight: weightOf[weights](edge), multiplier: 0 }),
    );
    const linksAt = edgesAt(links, n);
    // Two samples may be linked both ways.
    const [b, picks, pulls] = [allocateVector(n), allocateIndices(2 * n), allocateVector(2 * n)];

    let residual: number;
    do {
      let moved = 0;
      for (let i = 0; i < n; i++) {
        // b = G_i + Σ P_ij·c_j + (Y_i + β·W_i)/2 and ridge = Σ P_ij + β/2, where P is γ|W| made symmetric.
        const own = linksAt[i];
        let ridge = 0;
        for (let p = 0; p <= own.length; p++) {
          const pull = p < own.length ? (gamma / 2) * Math.abs(own[p].weight) : beta / 2;
          picks.put(p, p < own.length ? otherEnd(own[p], i) : i);
          pulls.put(p, -pull);
          ridge += pull;
        }
        subtractRows(b, samples.gram.row(i), C, picks.slice(0, own.length + 1), pulls.slice(0, own.length + 1));
        for (const { from, to, weight, multiplier } of own) {
          if (from === i) b.put(to, b.at(to) + (multiplier + beta * (weight - C.get(i, to))) / 2);
        }
        moved += square(rows.update(i, b, ridge));
      }
      const gap = beta > 0 ? updateWeights(links, C, gamma, beta) : 0;
      residual = Math.max(Math.sqrt(moved), gap) / (norm(C) || 1);
    } while (loop.continues(residual));
    return { coefficients: joinCodes(rows.codes), ...loop.outcome() };
  });
}

/** W ← soft(C − Y/β, γ‖c_i − c_j‖²/2β), then Y ← Y + β(W − C). Returns ‖W − C‖. */
function updateWeights(links: Link[], C: View, gamma: number, beta: number): number {
  let squares = 0;
  for (const link of links) {
    const coefficient = C.get(link.from, link.to);
    const free = coefficient - link.multiplier / beta;
    const threshold = (gamma / (2 * beta)) * square(distance(C.row(link.from), C.row(link.to)));
    link.weight = Math.sign(free) * Math.max(Math.abs(free) - threshold, 0);
    link.multiplier += beta * (link.weight - coefficient);
    squares += square(link.weight - coefficient);
  }
  return Math.sqrt(squares);
}

/** exp(−length²/h), where h is the mean squared length of the edges. */
function gaussian(G: View, edges: readonly Edge[]): (edge: Edge) => number {
  const squaredLength = ({ from, to }: Edge): number => Math.max(2 - 2 * G.get(from, to), 0);
  const bandwidth = edges.reduce((sum, edge) => sum + squaredLength(edge), 0) / edges.length;
  return (edge) => (bandwidth > 0 ? exp(-squaredLength(edge) / bandwidth) : 1);
}

function square(value: number): number {
  return value * value;
}

/** The codes, as lists to start the next solve from, and as a matrix to add and compare. */
class RowSolver {
  readonly codes: Code[];
  readonly C: View;
  /** The entries of the code last solved: a forecast for a row that has yet to fill. */
  private latest = 0;
  private readonly next: View;
  private readonly ranking: AtomRanking;
  private readonly samples: Required<Dictionary>;
  private readonly l1: number;

  constructor(samples: Required<Dictionary>, start: SparseMatrix, l1: number) {
    this.codes = splitCodes(start);
    this.C = densify(allocate(start.rows, start.rows), loadSparse(start));
    this.next = allocateVector(start.rows);
    this.ranking = new AtomRanking(samples, 0, start.rows);
    this.samples = samples;
    this.l1 = l1;
  }

  /** Row i ← the minimiser of ½c·(G + ridge·I)·c − b·c + l1·‖c‖₁. Returns how far it moved. */
  update(i: number, b: View, ridge: number): number {
    const { samples, next } = this;
    const signal = { index: i, correlations: b, norm: maxAbs(b), excluded: i };
    const penalties = { l1: this.l1, l2: ridge };
    const start = this.codes[i];
    const dense = Math.max(start.support.length, this.latest) >= Math.max(2 * samples.atoms.cols, LEAST_DENSE);
    const code =
      (dense && ridge >= LEAST_RIDGE ? solveAmongFeatures(samples.atoms, signal, penalties, start) : undefined) ??
      solveOnGram(samples, this.ranking, signal, penalties, start);

    this.codes[i] = code;
    this.latest = code.support.length;
    fill(next, 0);
    for (let p = 0; p < code.support.length; p++) next.put(code.support[p], code.values[p]);
    const moved = distance(next, this.C.row(i));
    copy(this.C.row(i), next);
    return moved;
  }
}
