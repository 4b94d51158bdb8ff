// The L2-graph over items, known in this field as EASE (Steck, 2019), solved on the short side of X.

import type { Matrix } from '../../core/matrix.js';
import type { StoredFields } from '../../core/stored.js';
import { toMatrix } from '../../linalg/dense/transfer.js';
import { type Cells, transposeCells } from '../../linalg/sparse/compressed.js';
import { sparseGram } from '../../linalg/sparse/gram.js';
import { loadSparse } from '../../linalg/sparse/operand.js';
import { allocate, scoped } from '../../wasm/arena.js';
import { type Row, rowOf } from '../histories.js';
import { packSingles, readSingles } from '../packing.js';
import type { FitRecommenderOptions } from '../types.js';
import { Inverse } from './inverse.js';
import type { Choice, Judge, Links } from './links.js';

/** The score is flat near its best, so steps of 3 in λ lose next to nothing. */
const SEARCH = { ratio: 3, mostSteps: 5 };
/** 1 − h is a difference of nearly equal numbers only where λ is far too small. */
const LEAST_SLACK = 1e-3;

/** Walks from the mean of diag(XXᵀ), which is near the best λ, for as long as the judge agrees. */
export function chooseExact(X: Cells, judge: Judge | undefined, { lambda }: FitRecommenderOptions): Choice {
  const solve = solverFor(X);
  const first = solve(lambda ?? Math.max(1, X.data.reduce((sum, weight) => sum + weight * weight, 0) / X.rows));
  let [links, best] = [first, judge?.(first) ?? 0];
  for (const ratio of [SEARCH.ratio, 1 / SEARCH.ratio]) {
    if (!judge || lambda !== undefined || links !== first) break;
    for (let step = 0; step < SEARCH.mostSteps; step++) {
      const candidate = solve(links.lambda * ratio);
      const worth = judge(candidate);
      if (worth <= best) break;
      [links, best] = [candidate, worth];
    }
  }
  return { links, refit: (all) => solverFor(all)(links.lambda) };
}

/** AᵀA */
const gramOf = (A: Cells): Matrix => scoped(() => toMatrix(sparseGram(allocate(A.cols, A.cols), loadSparse(A))));

function solverFor(X: Cells): (lambda: number) => Links {
  if (X.cols <= X.rows) {
    const gram = gramOf(X);
    return (lambda) => byItems(Inverse.of(gram, lambda), lambda);
  }
  const T = transposeCells(X);
  const gram = gramOf(T);
  return (lambda) => {
    const K = Inverse.of(gram, lambda);
    const gains = Float32Array.from({ length: X.cols }, (_, j) => 1 / Math.max(LEAST_SLACK, 1 - K.square(rowOf(T, j))));
    return byUsers(T, K, gains, lambda);
  };
}

export function readExact(fields: StoredFields, X: Cells, form: 'items' | 'users', lambda: number): Links {
  if (form === 'items') return byItems(Inverse.read(fields, X.cols), lambda);
  return byUsers(transposeCells(X), Inverse.read(fields, X.rows), readSingles(fields, 'gains', X.cols), lambda);
}

/** B[i, j] = −P[i, j] / P[j, j] */
function byItems(P: Inverse, lambda: number): Links {
  return {
    form: 'items',
    lambda,
    score(out, profile) {
      P.times(out, profile);
      for (let j = 0; j < out.length; j++) out[j] /= -P.roots[j] * P.roots[j];
    },
    into: (j, from) => Float64Array.from(from, (i) => -P.get(i, j) / P.get(j, j)),
    fields: () => P.fields(),
  };
}

/** B = Xᵀ·K·X·diag(gains), with K = (XXᵀ + λI)⁻¹ and gains = 1 / (1 − h), h = diag(Xᵀ·K·X). `T` is Xᵀ. */
function byUsers(T: Cells, K: Inverse, gains: Float32Array, lambda: number): Links {
  const { indptr, indices, data } = T;
  const mix = new Float64Array(T.cols);
  const dotMix = (j: number): number => {
    let sum = 0;
    for (let p = indptr[j], end = indptr[j + 1]; p < end; p++) sum += data[p] * mix[indices[p]];
    return sum;
  };
  return {
    form: 'users',
    lambda,
    score(out, profile) {
      // For row u of X, r·Xᵀ·K = eᵤ − λ·eᵤ·K, and eᵤ touches only the user's own items.
      K.times(mix, profile.user === undefined ? overlaps(T, profile) : { items: [profile.user], values: [-lambda] });
      for (let j = 0; j < out.length; j++) out[j] = gains[j] * dotMix(j);
    },
    into(j, from) {
      K.times(mix, rowOf(T, j));
      return Float64Array.from(from, (i) => gains[j] * dotMix(i));
    },
    fields: () => ({ ...K.fields(), gains: packSingles(gains) }),
  };
}

/** r·Xᵀ: how much each user has in common with a profile. */
function overlaps({ cols, indptr, indices, data }: Cells, { items, values }: Row): Row {
  const sums = new Float64Array(cols);
  for (let k = 0; k < items.length; k++)
    for (let p = indptr[items[k]]; p < indptr[items[k] + 1]; p++) sums[indices[p]] += values[k] * data[p];
  const users = [...sums.keys()].filter((user) => sums[user] !== 0);
  return { items: users, values: users.map((user) => sums[user]) };
}
