// Coupled low-rank representation and subspace clustering (Abhadiomhen, Wang and Shen, 2021):
//
//   minimise ‖Z‖* + λ₁‖E‖₂,₁ + λ₂·(the k least eigenvalues of Lap(L)) − λ₃·tr(HᵀLH)
//            + λ₄‖S − HHᵀ‖² + λ₅‖S − Z‖² + λ₆·tr(Fᵀ·Lap(S)·F)
//
// subject to X = Z·X + E, orthonormal H and F, and rows of S on the simplex. λ₆ is raised until the similarity S falls
// into k connected components, which are the clusters.

import { Iteration } from '../../core/iteration.js';
import { count, flag, nonNegative, positive } from '../../core/options.js';
import { Random } from '../../core/random.js';
import { affinityOf } from '../../graph/affinity.js';
import { componentsOf } from '../../graph/graph.js';
import { adaptiveNeighbors } from '../../graph/neighbors/weights.js';
import { scale } from '../../linalg/dense/entrywise.js';
import { gram } from '../../linalg/dense/multiply.js';
import { norm } from '../../linalg/dense/reduce.js';
import { allocate, allocateLike } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import {
  type ClusterContext,
  type ClusterMethod,
  type ClusterOptions,
  clusterRules,
  type SelfExpression,
} from '../method.js';
import { denseCoupling, sparseCoupling, type Weights } from './coupling.js';
import { LeadingVectors } from './leading-vectors.js';
import { spanOf } from './span.js';

export interface CoupledLrrOptions extends ClusterOptions {
  method: 'coupled-lrr';
  /** The neighbours of each sample in the starting graph. Default 10. */
  neighbors?: number;
  /** Whether the similarity keeps to the edges of the starting graph. Default true; the paper's form is `false`. */
  local?: boolean;
  /** λ₁, on the errors of samples scaled to a root mean square length of 1. Default 0.1. */
  lambda?: number;
  /** λ₂, which draws the structure matrix L towards k blocks. Default 0 if `local`, else 0.1. */
  blockWeight?: number;
  /** λ₃, which ties L to the projector HHᵀ. Default 0 if `local`, else 0.1. */
  structureWeight?: number;
  /** λ₄, which ties the similarity to the projector. Default 1. */
  projectorWeight?: number;
  /** λ₅, which ties the similarity to the coefficients. Default 0.1. */
  couplingWeight?: number;
  /** Give up on k components after this many iterations, and cut the graph spectrally. Default 30. */
  maxIterations?: number;
}

export const coupledLrr: ClusterMethod<CoupledLrrOptions> = {
  rules: {
    ...clusterRules,
    neighbors: count,
    local: flag,
    lambda: positive,
    blockWeight: nonNegative,
    structureWeight: nonNegative,
    projectorWeight: positive,
    couplingWeight: nonNegative,
    maxIterations: count,
  },
  unitRows: () => false,
  memory: (n, d, options) => (staysSparse(options) ? 400 * n : 13 * n * n) + n * (2 * d + 10 * Math.min(n, d)),
  solve: solveCoupledLrr,
};

const FIRST_PENALTY = 0.01;
const GROWTH = 1.01;
/** Beyond this, λ₆ has drowned the other terms, and would only grow on to overflow. */
const MOST_WEIGHT = 1e20;

/** L acts only through λ₃. */
function staysSparse({ local = true, structureWeight = 0 }: CoupledLrrOptions): boolean {
  return local && structureWeight === 0;
}

function weightsOf(options: CoupledLrrOptions): Weights {
  const structural = options.local === false ? 0.1 : 0;
  const { lambda = 0.1, blockWeight = structural, structureWeight = structural } = options;
  const { projectorWeight = 1, couplingWeight = 0.1 } = options;
  return { lambda, blockWeight, structureWeight, projectorWeight, couplingWeight };
}

function solveCoupledLrr(original: View, options: CoupledLrrOptions, context: ClusterContext): SelfExpression {
  const { neighbors = 10, local = true } = options;
  const { rows: n, cols: d } = original;
  const k = context.clusters();
  const random = new Random(options.seed);
  const loop = new Iteration('coupled-lrr', options, { tolerance: 0, maxIterations: 30 });
  const X = scale(allocateLike(original), Math.sqrt(n) / norm(original), original);
  const products = n <= d ? gram(allocate(n, n), X) : undefined;
  const start = adaptiveNeighbors(X, Math.min(neighbors, n - 1), products);
  const setup = { span: spanOf(X, products), start, local, k, weights: weightsOf(options), random };
  const coupling = (staysSparse(options) ? sparseCoupling : denseCoupling)(setup);
  const F = new LeadingVectors(n, k, random);
  const gaps: number[] = [];

  let [S, W, weight, mu] = [start, affinityOf(start), 1, FIRST_PENALTY];
  let components = componentsOf(W);
  // A local graph cannot gain edges, so one that starts in too many parts stays so.
  if (!local || components.length <= k) {
    do {
      if (loop.count === 0 || components.length < k) F.ofLaplacian(W);
      S = coupling.advance(W, F.vectors, weight, mu);
      W = affinityOf(S);
      components = componentsOf(W);
      gaps.push(coupling.gap());
      weight = components.length < k ? Math.min(2 * weight, MOST_WEIGHT) : weight / 2;
      mu *= GROWTH;
    } while (loop.continues(Math.abs(components.length - k) / k));
  }

  const found = { coefficients: coupling.coefficients(), affinity: W, iterations: loop.count };
  const details = { similarity: S, gaps: Float64Array.from(gaps) };
  if (components.length === k) return { ...found, details, labels: labelsOf(components, n) };
  const wayOut = components.length > k ? 'Raise neighbors.' : 'Raise maxIterations, or lower neighbors.';
  const parts = components.length === 1 ? '1 component' : `${components.length} components`;
  return {
    ...found,
    details,
    converged: false,
    stopReason: loop.count < loop.maxIterations ? 'stalled' : 'maxIterations',
    residual: Math.abs(components.length - k) / k,
    notices: [
      {
        code: 'GRAPH_PARTS',
        message: `The similarity has ${parts}, not ${k}, so it was cut spectrally. ${wayOut}`,
        value: components.length,
      },
    ],
  };
}

function labelsOf(components: Int32Array[], n: number): Int32Array {
  const labels = new Int32Array(n);
  for (const [label, members] of components.entries()) for (const i of members) labels[i] = label;
  return labels;
}
