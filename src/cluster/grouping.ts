// From one method's coefficients to labels, and to the samples that are kept for labelling new rows.

import { LowRankError } from '../core/errors.js';
import type { MatrixSource } from '../core/input.js';
import type { Convergence } from '../core/iteration.js';
import type { Matrix } from '../core/matrix.js';
import type { Notice } from '../core/notices.js';
import { Random } from '../core/random.js';
import type { SparseMatrix } from '../core/sparse-matrix.js';
import { affinityOf, emptyGraph } from '../graph/affinity.js';
import { cutGraph, type FinePartition } from '../graph/cut/fine.js';
import { estimateClusters, estimateNotice } from '../graph/cut/spectral.js';
import { type ClusterTree, growTree } from '../graph/cut/tree.js';
import { firmnessOf } from '../graph/cut/walk.js';
import { copyOut, countParts, type Graph, indicesWhere } from '../graph/graph.js';
import { clone, gatherRows } from '../linalg/dense/copy.js';
import { scale } from '../linalg/dense/entrywise.js';
import { toUnitRows } from '../linalg/dense/lengths.js';
import { maxAbs } from '../linalg/dense/reduce.js';
import { normalize } from '../linalg/dense/transfer.js';
import { allocate, requireRoom, scoped } from '../wasm/arena.js';
import type { View } from '../wasm/view.js';
import { fewDistinctNotice, fewDistinctRows } from './copies.js';
import type { ClusterMethod, ClusterOptions, SelfExpression } from './method.js';
import { chooseExemplars, classify, type Exemplars } from './model.js';
import { L2_GRAPH_DEFAULTS } from './ridge/l2-graph.js';
import { ridgeGraph } from './ridge/ridge-graph.js';

/** A clustering as plain data. Its labels are in no particular order yet. */
export interface Grouping extends Partial<Omit<Convergence, 'warnings'>> {
  labels: Int32Array;
  clusters: number;
  kept: Exemplars;
  affinity: Matrix | SparseMatrix;
  coefficients: Matrix | SparseMatrix;
  eigenvalues: Float64Array;
  components: number;
  tree: ClusterTree;
  firmness: Float64Array;
  notices: Notice[];
  details: Record<string, unknown>;
  /** The method that ran, if it is not the one that was named. */
  method?: string;
}

/** Runs a method on X, which it overwrites. */
export function groupBy<Options extends ClusterOptions>(
  method: ClusterMethod<Options>,
  X: View,
  options: Options,
): Grouping {
  const asked = options.clusters === 'estimate' ? undefined : options.clusters;
  const few = asked && fewDistinctRows(X.rows, (i) => X.row(i).read(), asked);
  const unitRows = method.unitRows(options);
  const unit = unitRows ? 1 : normalize(X);
  if (unitRows) toUnitRows(X);
  const { seed, onProgress, extraVectors, cut } = options;
  let known = few ? few.count : asked;
  const plainGraph = (): Graph => ridgeGraph({ atoms: toUnitRows(clone(X)) }, L2_GRAPH_DEFAULTS).affinity;
  const clustersOf = (graph = plainGraph): number => {
    known ??= scoped(() => estimateClusters(graph(), { seed, onProgress }));
    return known;
  };
  const found: SelfExpression =
    X.rows > 1 && maxAbs(X) > 0
      ? method.solve(X, options, { unit, clusters: clustersOf })
      : { coefficients: emptyGraph(X.rows) };

  const { coefficients, affinity = affinityOf(coefficients), embedding } = found;
  const clusters = clustersOf(() => affinity);
  const settled = few ? few.labels : found.labels;
  const { labels, pieces, eigenvalues, components, notices } = settled
    ? cutAlready(found, settled, affinity)
    : scoped(() => cutGraph(affinity, clusters, { seed, onProgress, extraVectors, embedding, cut }));
  if (options.clusters === 'estimate') notices.push(estimateNotice(clusters));
  if (few) notices.push(fewDistinctNotice(few.count, asked));

  const affine = found.affine && !unitRows;
  const kept = chooseExemplars(X, labels, { clusters, affine, unit, random: new Random(seed) });
  labelTheRest(labels, X, unit, kept);
  const links = copyOut(affinity);
  const { iterations, converged, stopReason, residual, details = {} } = found;
  return {
    ...{ labels, clusters, kept, eigenvalues, components },
    ...{ iterations, converged, stopReason, residual, details, method: found.method },
    affinity: links,
    coefficients: copyOut(coefficients),
    tree: growTree(affinity, labels, pieces),
    firmness: firmnessOf(links, labels),
    notices: [...(found.notices ?? []), ...notices],
  };
}

/** Refuses a method whose `working` doubles cannot fit beside the samples. */
export function checkRoom({ rows, cols }: MatrixSource, method: string, working: number): void {
  requireRoom(rows * cols);
  try {
    requireRoom(rows * cols + working);
  } catch (cause) {
    if (method === 's3comp' || method === 'auto') throw cause;
    const gibibytes = ((8 * (rows * cols + working)) / 1_073_741_824).toFixed(1);
    throw new LowRankError(
      'TOO_LARGE',
      `Method "${method}" needs ${gibibytes} GiB for ${rows} samples, and WebAssembly has 4. Use method "s3comp", whose memory grows only in proportion to the samples.`,
      { cause },
    );
  }
}

function cutAlready(found: SelfExpression, labels: Int32Array, W: Graph): Omit<FinePartition, 'embedding'> {
  const { pieces, eigenvalues = new Float64Array() } = found;
  return { labels, pieces, eigenvalues, components: countParts(W), notices: [] };
}

/** Samples that the graph could not place are labelled as new rows would be. */
function labelTheRest(labels: Int32Array, X: View, unit: number, exemplars: Exemplars): void {
  const rest = indicesWhere(labels.length, (i) => labels[i] < 0);
  if (rest.length === 0) return;
  const found = scoped(() => classify(scale(gatherRows(allocate(rest.length, X.cols), X, rest), unit), exemplars));
  for (const [p, i] of rest.entries()) labels[i] = found[p];
}
