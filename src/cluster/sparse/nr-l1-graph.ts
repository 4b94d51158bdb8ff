// The neighbourhood regularised ℓ1-graph (Yang, Feng, Yu, Yang, Kohli and Huang, 2017):
//
//   minimise ‖X − Z·X‖² + λ‖Z‖₁ + γ Σ d(i, j)  over nearest neighbours i → j,
//
// where d counts the other samples that just one of the two codes uses. With the other rows fixed that is a price
// on each entry of row i, and only the entries in use, or cheap, can change.

import type { Convergence, IterationOptions } from '../../core/iteration.js';
import { checkRank, count, positive } from '../../core/options.js';
import { Random } from '../../core/random.js';
import type { SparseMatrix } from '../../core/sparse-matrix.js';
import type { Code } from '../../linalg/coding/codes.js';
import { fillGaussian } from '../../linalg/dense/gaussian.js';
import { gram, multiply } from '../../linalg/dense/multiply.js';
import { orthonormalize } from '../../linalg/factor/qr.js';
import { allocate, allocateColumns, scoped } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import type { ClusterMethod, ClusterOptions } from '../method.js';
import { joinCodes, splitCodes, withGram } from './codes.js';
import { L1_GRAPH_LAMBDA, l1Codes } from './l1-graph.js';
import { type Edge, edgesAt, nearestEdges, neighborhoodRules, otherEnd } from './neighborhood.js';
import { Pruner } from './prune-kernels.js';
import { Schedule } from './schedule.js';

export interface NrL1GraphOptions extends ClusterOptions, IterationOptions {
  method: 'nr-l1-graph';
  /** The weight of ‖Z‖₁. Default 0.1. */
  lambda?: number;
  /** The price of disagreeing with one neighbour about one edge. 0 gives the ℓ1-graph. Default 0.1. */
  gamma?: number;
  /** How many nearest samples vote. Default 5. */
  neighbors?: number;
  /** The inverse of the step length, the paper's τs. Default 100. */
  curvature?: number;
  /** Sweep on a random projection to this many dimensions. For images the paper takes a tenth of the short side. */
  rank?: number;
}

const STEPS_PER_ROW = 30;

export const nrL1Graph: ClusterMethod<NrL1GraphOptions> = {
  rules: { ...neighborhoodRules, curvature: positive, rank: count },
  unitRows: () => true,
  memory: (n, d, { rank = 0 }) => n * n + (2 * n + d) * Math.min(rank, n, d),
  solve(X, options) {
    checkRank(options.rank, { name: 'x', rows: X.rows, cols: X.cols });
    return votedCodes(X, options);
  },
};

function votedCodes(X: View, options: NrL1GraphOptions): Convergence & { coefficients: SparseMatrix } {
  const { lambda = L1_GRAPH_LAMBDA, gamma = 0.1, neighbors, curvature = 100, rank, seed, onProgress } = options;
  const n = X.rows;
  const samples = withGram(X);
  const edges = edgesAt(nearestEdges(samples, neighbors), n);
  const Z = splitCodes(l1Codes(samples, { lambda, onProgress }));
  const atoms = rank === undefined ? X : projectSamples(X, rank, seed);
  if (atoms !== X) gram(samples.gram, atoms);
  const loop = new Schedule('nr-l1-graph', options, { tolerance: 1e-6, maxIterations: 5 });

  scoped(() => {
    const pruner = new Pruner({ ...samples, atoms }, { l1: lambda, curvature, steps: STEPS_PER_ROW, tolerance: 0 });
    const ballot = new Ballot(n);
    let move: number;
    do {
      move = 0;
      for (let i = 0; i < n; i++) {
        ballot.count(i, edges[i], Z);
        ballot.offer(pruner, gamma);
        Z[i] = pruner.run(i);
        move = Math.max(move, ballot.close(Z[i]));
      }
    } while (loop.continues(move));
  });
  return { coefficients: joinCodes(Z), ...loop.outcome() };
}

/** X·Q, where Q is an orthonormal basis of `rank` random combinations of the samples. */
function projectSamples(X: View, rank: number, seed?: number): View {
  const projected = allocate(X.rows, rank);
  return scoped(() => {
    const Omega = fillGaussian(allocate(X.rows, rank), new Random(seed));
    return multiply(projected, X, orthonormalize(multiply(allocateColumns(X.cols, rank), X.T, Omega)));
  });
}

/** The neighbours' votes on the entries of one row at a time. It touches only the entries that someone names. */
class Ballot {
  private row = 0;
  private voters = 0;
  private readonly named: number[] = [];
  /** How far an entry's tally lies below a unanimous no: 2 for each vote in favour, 1 for each abstention. */
  private readonly support: Int32Array;
  private readonly current: Float64Array;

  constructor(samples: number) {
    this.support = new Int32Array(samples);
    this.current = new Float64Array(samples);
  }

  count(row: number, edges: readonly Edge[], Z: readonly Code[]): void {
    this.row = row;
    this.voters = edges.length;
    const { support, values } = Z[row];
    for (let p = 0; p < support.length; p++) {
      this.named.push(support[p]);
      this.current[support[p]] = values[p];
    }
    for (const edge of edges) {
      const voter = otherEnd(edge, row);
      this.back(voter, 1); // It has no say on itself.
      for (const atom of Z[voter].support) this.back(atom, 2);
    }
  }

  offer(pruner: Pruner, gamma: number): void {
    const { row, voters, support, current } = this;
    const everyEntryIsCheap = gamma * voters <= pruner.reach;
    for (const atom of everyEntryIsCheap ? current.keys() : this.named) {
      if (atom !== row) pruner.offer(atom, current[atom], gamma * (voters - support[atom]));
    }
  }

  /** Clears the ballot, and returns the largest change that `next` makes to the row. */
  close({ support, values }: Code): number {
    for (let p = 0; p < support.length; p++) {
      this.named.push(support[p]);
      this.current[support[p]] -= values[p];
    }
    let move = 0;
    for (const atom of this.named) {
      move = Math.max(move, Math.abs(this.current[atom]));
      this.current[atom] = this.support[atom] = 0;
    }
    this.named.length = 0;
    return move;
  }

  private back(atom: number, weight: number): void {
    if (this.support[atom] === 0 && this.current[atom] === 0) this.named.push(atom);
    this.support[atom] += weight;
  }
}
