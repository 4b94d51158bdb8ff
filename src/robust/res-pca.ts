// RES-PCA (Peng, Chen, Kang, Li and Cheng, 2019), for samples that are near-copies of a few prototypes. It needs no SVD:
//
//   minimise λ·Σ‖Lᵢ − the mean of L over the group of row i‖² + ‖S‖  subject to  L + S = X.
//
// The groups are found once. The paper regroups in every iteration, but its first step collapses L onto the group means.

import { LowRankError } from '../core/errors.js';
import { isList } from '../core/input.js';
import {
  type Convergence,
  Iteration,
  type IterationOptions,
  iterationRules,
  solvedDirectly,
} from '../core/iteration.js';
import { atLeastOne, checkClusters, count, positive, type Rule, refuseOptions } from '../core/options.js';
import { clone, copy, gatherRows } from '../linalg/dense/copy.js';
import { combine, mapVector, subtract } from '../linalg/dense/entrywise.js';
import { maxAbs, quantile } from '../linalg/dense/reduce.js';
import { ERROR_KINDS, type ErrorKind, splitByMultipliers } from '../linalg/prox/multipliers.js';
import { multiplySparse } from '../linalg/sparse/operand.js';
import { lloyd, renumber } from '../stats/k-means/lloyd.js';
import { centre } from '../stats/standardize.js';
import { allocate, allocateColumns, allocateIndices, allocateLike, scoped, vectorOf } from '../wasm/arena.js';
import { SparseView } from '../wasm/sparse-view.js';
import type { View } from '../wasm/view.js';
import type { RobustMethod, Split } from './method.js';

export interface ResPcaOptions extends IterationOptions {
  method: 'res-pca';
  /** The number of prototypes, found by k-means. Default 1. */
  clusters?: number;
  /** Instead of `clusters`: a group for each row, from any other clustering. */
  labels?: ArrayLike<number>;
  /**
   * `median` takes each group's medians, which is where the paper's iteration, `alm`, is heading.
   * The default is `median`, unless an option that only `alm` has is given.
   */
  solver?: 'median' | 'alm';
  /** Whether single cells are wrong (the default) or whole samples. Row errors need `alm`. */
  errors?: ErrorKind;
  /** For `alm`: the weight of the scatter within groups, with x scaled to a peak of 255. Default √max(rows, cols). */
  lambda?: number;
  /** For `alm`: the first penalty, on the same scale. Default 1e-4. */
  penalty?: number;
  /** For `alm`: the factor by which the penalty grows each iteration. Default 1.5. */
  growth?: number;
}

const ALM_OPTIONS = ['lambda', 'penalty', 'growth', 'tolerance', 'maxIterations'] as const;
/** The paper's constants suit grey levels. */
const PEAK = 255;
const RESTARTS = 3;

const labelList: Rule = {
  expected: 'an array of whole numbers',
  accepts: (x) =>
    isList(x) && Array.from(x).every((label) => Number.isInteger(label) && label === ((label as number) | 0)),
};

export const resPca: RobustMethod<ResPcaOptions> = {
  rules: {
    ...iterationRules,
    clusters: count,
    labels: labelList,
    solver: ['median', 'alm'],
    errors: ERROR_KINDS,
    lambda: positive,
    penalty: positive,
    growth: atLeastOne,
  },
  takesMissing: false,
  copies: 4,
  solve: solveResPca,
};

function solveResPca(X: View, options: ResPcaOptions): Split {
  const iterates = usesAlm(options);
  const labels = groupRows(X, options);
  const members: number[][] = [];
  for (const [row, label] of labels.entries()) {
    members[label] ??= [];
    members[label].push(row);
  }
  const prototypes = allocate(members.length, X.cols);
  const summary = { method: 'res-pca', rank: prototypes.tall.cols, details: { labels } };

  if (iterates) {
    const { L, ...rest } = fitByMultipliers(prototypes, X, labels, members, options);
    return { ...summary, L: gatherRows(L, prototypes, labels), ...rest };
  }
  // With the groups fixed, each column of a prototype is a Huber estimate, whose knee 1/2λ is all but 0.
  for (const [group, rows] of members.entries()) columnMedians(prototypes.row(group), X, rows);
  const L = gatherRows(allocateLike(X), prototypes, labels);
  return {
    ...summary,
    L,
    S: subtract(allocateLike(X), X, L),
    ...solvedDirectly(),
  };
}

function usesAlm(options: ResPcaOptions): boolean {
  const rowErrors = options.errors === 'rows';
  if (options.solver !== 'median')
    return rowErrors || options.solver === 'alm' || ALM_OPTIONS.some((key) => options[key] !== undefined);
  refuseOptions(options, rowErrors ? ['errors'] : ALM_OPTIONS, 'the solver "median"');
  return false;
}

/** A group for each row, numbered in order of first appearance. */
function groupRows(X: View, options: ResPcaOptions): Int32Array {
  const { clusters = 1, seed, onProgress } = options;
  if (options.labels) {
    refuseOptions(options, ['clusters'], 'given labels');
    const labels = Int32Array.from(options.labels);
    if (labels.length !== X.rows) {
      throw new LowRankError('INVALID_OPTION', `x has ${X.rows} rows, but labels has ${labels.length} entries.`);
    }
    renumber(labels);
    return labels;
  }
  checkClusters(clusters, { name: 'x', rows: X.rows });
  if (clusters === 1) return new Int32Array(X.rows);
  return scoped(() => {
    const centred = clone(X);
    centre(centred);
    return lloyd(centred, clusters, { restarts: RESTARTS, seed, onProgress }).labels;
  });
}

function columnMedians(out: View, X: View, rows: number[]): void {
  scoped(() => {
    const group = rows.length === X.rows ? X : gatherRows(allocate(rows.length, X.cols), X, rows);
    const columns = copy(allocateColumns(rows.length, X.cols), group);
    mapVector(out, (_, j) => quantile(columns.col(j), 0.5));
  });
}

/** The paper's iteration. `means` receives the group means of its L, from which L itself is at most 1/2λ away. */
function fitByMultipliers(
  means: View,
  X: View,
  labels: Int32Array,
  members: number[][],
  options: ResPcaOptions,
): { L: View; S: View } & Convergence {
  const loop = new Iteration('res-pca', options, { tolerance: 1e-3, maxIterations: 500 });
  const { lambda = Math.sqrt(X.tall.rows), penalty = 1e-4, growth = 1.5 } = options;
  const greyLevel = maxAbs(X) / PEAK;
  const averaging = new SparseView(
    X.rows,
    members.length,
    allocateIndices(X.rows + 1).write(Int32Array.from({ length: X.rows + 1 }, (_, i) => i)),
    allocateIndices(X.rows).write(labels),
    vectorOf(Float64Array.from(labels, (label) => 1 / members[label].length)),
  ).T;

  const parts = splitByMultipliers(X, loop, {
    fitLowRank(L, A, mu) {
      const kept = mu / ((2 * lambda) / greyLevel + mu); // of each row's distance from its group's mean
      gatherRows(L, multiplySparse(means, averaging, A), labels);
      combine(L, 1 - kept, L, kept, A);
    },
    lambda: 1,
    penalty: { first: penalty / greyLevel, growth },
    sweep: options.errors === 'rows' ? 'row errors last' : 'errors last',
  });
  return { ...parts, ...loop.outcome() };
}
