// A member that is a mixture of Student components, one for each group of rows. There is no EM.

import { combine, fill } from '../../linalg/dense/entrywise.js';
import { log } from '../../linalg/dense/scalar.js';
import { allocate, allocateIndices, allocateVector, scoped, vectorOf } from '../../wasm/arena.js';
import type { Indices, View } from '../../wasm/view.js';
import type { Variables } from '../columns/schema.js';
import {
  addMoments,
  allocateMoments,
  allocatePairs,
  arrangePairs,
  fitComponents,
  poolMoments,
  type Seated,
  tameRows,
} from '../kernels.js';
import type { Fitted } from './member.js';
import type { Training } from './training.js';

/** How many rows' worth of a category's overall shares a component may add to its own counts. */
const STRENGTHS = [0.02, 0.2, 1, 4, 16, 100];
/** In standard units. It keeps exact sums and copies invertible. */
const LEAST_VARIANCE = 1e-4;

export function componentSize({ numbers: { length: d }, levels }: Variables): number {
  return 1 + d + levels + (d * (d + 1)) / 2;
}

/** The mixture without each fold, and if `whole` also on all the rows. Its stored numbers are the shifts, then the components. */
export function fitMixture(training: Training, labels: Int32Array, whole: boolean): Fitted {
  const { variables, shape, z, folds } = training;
  const [n, d] = [z.rows, variables.numbers.length];
  const k = labels.reduce((most, label) => Math.max(most, label), 0) + 1;
  const seats = folds.slice(1).map((): Seated => ({ kind: 'mixture', size: k, parameters: allocatePairs(shape, k) }));
  const stored = scoped(() => {
    const rows = { ...training, labels: allocateIndices(n).write(labels) };
    const [all, rest] = [allocateMoments(shape, k), allocateMoments(shape, k)];
    const parameters = allocateVector(variables.shifting * d + k * componentSize(variables));
    const [shifts, components] = partsOf(parameters, variables, k);
    const pooled = { shifts, covariance: allocate(d, d) };
    const pool = (moments: View): void => poolMoments(pooled, shape, moments, 0.002 + (0.1 * d) / n, LEAST_VARIANCE);

    // Rows far from the centre count for less, as they would in a Student's own fit.
    if (k === 1) {
      pool(addMoments(fill(all, 0), { ...rows, weights: fill(rows.weights, 1) }, 0, n));
      tameRows(rows, all, pooled, 1.4 * d + 1);
    }
    const parts = seats.map((_, f) => addMoments(fill(allocateMoments(shape, k), 0), rows, folds[f], folds[f + 1]));
    fill(all, 0);
    for (const part of parts) combine(all, 1, all, 1, part);

    const settings = {
      pull: d / 4 + 2,
      priors: vectorOf(levelPriors(variables, all)),
    };
    const estimate = (moments: View): void => {
      pool(moments);
      fitComponents(components, shape, moments, pooled, settings);
    };
    seats.forEach((seat, f) => {
      estimate(combine(rest, 1, all, -1, parts[f]));
      arrangePairs(seat.parameters, shape, components, shifts);
    });
    if (whole) estimate(all);
    return whole ? parameters.read() : undefined;
  });
  return { seats, whole: stored && { kind: 'mixture', size: k, parameters: stored } };
}

/** A stored mixture, laid out for judging. */
export function arrangeMixture(variables: Variables, shape: Indices, k: number, stored: Float64Array): View {
  const pairs = allocatePairs(shape, k);
  return scoped(() => {
    const [shifts, components] = partsOf(vectorOf(stored), variables, k);
    return arrangePairs(pairs, shape, components, shifts);
  });
}

function partsOf(parameters: View, variables: Variables, k: number): [shifts: View, components: View] {
  const split = variables.shifting * variables.numbers.length;
  return [parameters.colRange(0, split), parameters.colRange(split).reshape(k, componentSize(variables))];
}

/** What is added to each level's count: its overall share, at the strength that best predicts each row from the others. */
function levelPriors({ categories, levels }: Variables, moments: View): Float64Array {
  const counts = moments.colRange(moments.cols - levels).read();
  const priors = new Float64Array(levels);
  for (const { firstLevel, counts: overall } of categories) {
    const total = overall.reduce((a, b) => a + b);
    const fits = STRENGTHS.map((strength) => {
      let fit = 0;
      for (let at = firstLevel; at < counts.length; at += levels) {
        let size = 0;
        for (let l = 0; l < overall.length; l++) {
          size += counts[at + l];
          if (counts[at + l] > 0) fit += counts[at + l] * log(counts[at + l] - 1 + (strength * overall[l]) / total);
        }
        if (size > 0) fit -= size * log(size - 1 + strength);
      }
      return fit;
    });
    // With one component every strength fits alike, and rounding must not choose.
    const best = Math.max(...fits);
    const strength = STRENGTHS[fits.findIndex((fit) => fit >= best - 1e-6)];
    for (let l = 0; l < overall.length; l++) priors[firstLevel + l] = (strength * overall[l]) / total;
  }
  return priors;
}
