// A map of a graph: edges pull their ends together, and random pairs push each other apart.

import type { CallOptions } from '../../core/iteration.js';
import { Matrix } from '../../core/matrix.js';
import { Random } from '../../core/random.js';
import type { SparseMatrix } from '../../core/sparse-matrix.js';
import { clone, copy } from '../../linalg/dense/copy.js';
import { addScaled, mapVector, zeros } from '../../linalg/dense/entrywise.js';
import { fillGaussian } from '../../linalg/dense/gaussian.js';
import { toUnitRows } from '../../linalg/dense/lengths.js';
import { multiply } from '../../linalg/dense/multiply.js';
import { quantile, quantileAbs } from '../../linalg/dense/reduce.js';
import { toMatrix } from '../../linalg/dense/transfer.js';
import { mapCells } from '../../linalg/sparse/compressed.js';
import { loadSparse } from '../../linalg/sparse/operand.js';
import { gramSvd } from '../../linalg/spectral/partial-svd.js';
import { centre } from '../../stats/standardize.js';
import { allocate, allocateColumns, allocateVector, scoped } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import { componentsOf } from '../graph.js';
import { leadingSpectrum } from '../spectrum.js';
import { layoutEpoch } from './kernels.js';

/** As in UMAP: a small graph has fewer pulls to an epoch, and time for more. */
const EPOCHS = { few: 200, many: 500, manyUpTo: 5000 };
/** Most nodes start within this of the middle, and none beyond twice as far. The jitter parts those that coincide. */
const [REACH, JITTER] = [10, 0.05];
/** The start mixes this many eigenvectors, so that clusters which the first two leave together are apart as well. */
const START = { vectors: 8, tolerance: 0.05 };
/** Steps of a new row towards the densest of its neighbours. */
const SETTLING = 8;

/**
 * A place for each node of a symmetric graph.
 *
 * @param points - A row for each node, to start from. They know which unconnected parts are near; eigenvectors do not.
 */
export function layOut(W: SparseMatrix, rank: number, options: CallOptions, points?: View): Matrix {
  return scoped(() => {
    const random = new Random(options.seed);
    const padded = zeros(W.rows, rank + (rank % 2));
    const places = padded.colRange(0, rank);
    scoped(() => copy(places, startFrom(points ?? spectralRows(W, rank, random), rank, random)));
    const edges = loadSparse(mapCells(W, pullRates(W)));
    const epochs = W.rows <= EPOCHS.manyUpTo ? EPOCHS.many : EPOCHS.few;
    for (let epoch = 0; epoch < epochs; epoch++) {
      layoutEpoch(padded, edges, epoch, 1 - epoch / epochs, random.seed());
      options.onProgress?.({ stage: 'layout', completed: epoch + 1, total: epochs });
    }
    const map = clone(places);
    centre(map);
    return toMatrix(map);
  });
}

/**
 * Places for rows with these weights on the nodes: where the pulls of their edges balance, from the heaviest on.
 * A plain mean would put a row between two clusters, where nothing is. A row without weights goes to the middle.
 */
export function placeRows({ rows, indptr, indices, data }: SparseMatrix, places: Matrix): Matrix {
  const { cols: rank, data: at } = places;
  const [placed, sum] = [new Matrix(rows, rank), new Float64Array(rank)];
  for (let i = 0; i < rows; i++) {
    let heaviest = indptr[i];
    for (let p = heaviest; p < indptr[i + 1]; p++) if (data[p] > data[heaviest]) heaviest = p;
    if (heaviest === indptr[i + 1] || data[heaviest] === 0) continue;
    const x = placed.row(i);
    x.set(places.row(indices[heaviest]));
    for (let step = 0; step < SETTLING && indptr[i + 1] - indptr[i] > 1; step++) {
      let total = 0;
      sum.fill(0);
      for (let p = indptr[i]; p < indptr[i + 1]; p++) {
        let square = 0;
        for (let c = 0, q = indices[p] * rank; c < rank; c++, q++) square += (x[c] - at[q]) * (x[c] - at[q]);
        const pull = data[p] / data[heaviest] / (1 + square);
        for (let c = 0; c < rank; c++) sum[c] += pull * at[indices[p] * rank + c];
        total += pull;
      }
      for (let c = 0; c < rank; c++) x[c] = sum[c] / total;
    }
  }
  return placed;
}

/** Each node's heaviest edge pulls in every epoch, so that none is left to drift. */
function pullRates({ rows, indptr, indices, data }: SparseMatrix): (weight: number, i: number, j: number) => number {
  const heaviest = new Float64Array(rows);
  for (let i = 0; i < rows; i++) {
    for (let p = indptr[i]; p < indptr[i + 1]; p++) if (indices[p] !== i) heaviest[i] = Math.max(heaviest[i], data[p]);
  }
  return (weight, i, j) =>
    i === j || weight === 0 ? Number.NaN : Math.min(weight / Math.min(heaviest[i], heaviest[j]), 1);
}

/** The unit rows of some eigenvectors, with each unconnected part moved its own way. */
function spectralRows(W: SparseMatrix, rank: number, random: Random): View {
  const count = Math.min(W.rows, Math.max(START.vectors, rank + 1));
  const rows = allocate(W.rows, count);
  scoped(() => {
    const settings = { seed: random.seed(), tolerance: START.tolerance, keepIsolated: true };
    toUnitRows(copy(rows, leadingSpectrum(W, count, settings).vectors));
    const shift = allocateVector(count);
    for (const members of componentsOf(W).slice(1)) {
      toUnitRows(fillGaussian(shift, random));
      for (const i of members) addScaled(rows.row(i), 1, shift);
    }
  });
  return rows;
}

/** The leading principal scores of the rows, brought within reach. */
function startFrom(rows: View, rank: number, random: Random): View {
  const Z = clone(rows);
  for (let j = 0; j < Z.cols; j++) {
    const [low, high] = [quantile(Z.col(j), 0.01), quantile(Z.col(j), 0.99)];
    mapVector(Z.col(j), (z) => Math.max(low, Math.min(z, high)));
  }
  centre(Z);
  const V = allocateColumns(Z.cols, Math.min(rank, Z.cols));
  gramSvd(Z, allocateVector(V.cols), V);
  const scores = zeros(Z.rows, rank);
  multiply(scores.colRange(0, V.cols), Z, V);
  const unit = quantileAbs(scores, 0.99) || 1;
  mapVector(scores.reshape(1, scores.size), (score) => REACH * Math.max(-2, Math.min(score / unit, 2)));
  return addScaled(scores, JITTER, fillGaussian(allocate(Z.rows, rank), random));
}
