// Cuts of different graphs cannot be compared by their costs. But a table's partitions can, whatever its units: by how
// likely the rows are if each cluster is a normal cloud with its own shares of each category's levels.

import { indicesWhere, spreadIndices } from '../../graph/graph.js';
import type { Rows } from '../../graph/space/rows.js';
import { pointsOf, type Survey } from '../../graph/space/space.js';
import { gatherRows } from '../../linalg/dense/copy.js';
import { addScaled, mapVector, zeros } from '../../linalg/dense/entrywise.js';
import { gram } from '../../linalg/dense/multiply.js';
import { log } from '../../linalg/dense/scalar.js';
import { cholesky } from '../../linalg/factor/cholesky.js';
import { centre } from '../../stats/standardize.js';
import { allocate, scoped } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';

/** The log-likelihood of a row, on average and but for a constant. `labels` belong to `picks`, or to all the rows. */
export type Judge = (rows: Rows, labels: Int32Array, picks?: Int32Array) => number;

const JUDGED_ROWS = 2000;
/** In standard deviations. One slip farther out would decide its cluster's covariance. */
const FARTHEST = 4;
/** No standardised column is taken to vary less than this within a cluster. */
const LEAST_VARIANCE = 1e-6;

export function judgeOf(survey: Survey): Judge {
  const space = survey.spaceFor('levels');
  const { factors = [], origin = [] } = space.scaling ?? {};
  const d = survey.schema.numbers;
  // A normal density this narrow is 1 for each step: a column of few values cannot be more certain than that.
  const floors = survey.steps
    .slice(0, d)
    .map((step, j) => Math.max((step * factors[j] * (step * factors[j])) / (2 * Math.PI), LEAST_VARIANCE));

  return (rows, allLabels, picks) =>
    scoped(() => {
      const places = spreadIndices(allLabels.length, JUDGED_ROWS);
      const n = places.length;
      const labels = places.map((place) => allLabels[place]);
      const Z = pointsOf(space, rows, picks ? places.map((place) => picks[place]) : places);
      mapVector(Z.reshape(1, Z.size), (z) => Math.max(-FARTHEST, Math.min(z, FARTHEST)));
      const pooled = zeros(d, d);
      const clouds = [...new Set(labels)].map((label) => {
        const members = indicesWhere(n, (i) => labels[i] === label);
        const cloud = gatherRows(allocate(members.length, Z.cols), Z, members);
        const shares = centre(cloud)
          .mean.map((mean, j) => mean + origin[j])
          .subarray(d);
        const scatter = gram(allocate(d, d), cloud.colRange(0, d).T);
        addScaled(pooled, 1 / n, scatter);
        return { size: members.length, shares, scatter };
      });

      let total = 0;
      for (const { size, shares, scatter } of clouds) {
        const prior = floors.map((floor, j) => pooled.get(j, j) + floor);
        for (let j = 0; j < d; j++) scatter.set(j, j, scatter.get(j, j) + size * floors[j]);
        total += size * log(size / n) + normalEvidence(scatter, size, prior);
        for (const share of shares) if (share > 0) total += size * share * log(share);
      }
      return total / n;
    });
}

/**
 * The log-likelihood of `size` rows with this scatter, which is overwritten, averaged over the covariances of an inverse
 * Wishart prior about these `variances`. At the best covariance alone, any cluster of few rows would look flat and likely.
 */
function normalEvidence(scatter: View, size: number, variances: number[]): number {
  const d = variances.length;
  const degrees = d + 2;
  for (let j = 0; j < d; j++) scatter.set(j, j, scatter.get(j, j) + variances[j]);
  if (cholesky(scatter) < d) return Number.NEGATIVE_INFINITY;
  let evidence = (-d / 2) * log(size + 1);
  for (let j = 0; j < d; j++) {
    evidence += (degrees / 2) * log(variances[j]) - (degrees + size) * log(scatter.get(j, j));
    evidence += logGamma((degrees + size - j) / 2) - logGamma((degrees - j) / 2);
  }
  return evidence;
}

/** By Stirling's series, but for a constant. It is within 0.001 from 1.5 on. */
function logGamma(x: number): number {
  return (x - 0.5) * log(x) - x + 1 / (12 * x);
}
