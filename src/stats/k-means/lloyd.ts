// Lloyd's k-means from greedy k-means++ starts (Arthur and Vassilvitskii, 2007), with distances by GEMM.

import { type Convergence, Iteration, type IterationOptions } from '../../core/iteration.js';
import { Random } from '../../core/random.js';
import { cloneColumns, copy, gatherRows } from '../../linalg/dense/copy.js';
import { fill } from '../../linalg/dense/entrywise.js';
import { log } from '../../linalg/dense/scalar.js';
import type { Operand } from '../../linalg/sparse/operand.js';
import { spellRows } from '../../linalg/sparse/rows.js';
import { allocate, scoped } from '../../wasm/arena.js';
import { View } from '../../wasm/view.js';
import { Clusters, crossTerms, Points } from './assignment.js';
import { cumulativeMass, distancesWithCentre } from './kernels.js';

export interface LloydSettings extends IterationOptions {
  /** The most starts to try. */
  restarts?: number;
  /** A positive weight for each point. */
  weights?: ArrayLike<number>;
}

export interface Partition extends Convergence {
  /** Numbered in order of first appearance. Every cluster has a member. */
  labels: Int32Array;
  /** A row per cluster, in the caller's scope. */
  centres: View;
  /** The weighted sum of squared distances to the centres. */
  inertia: number;
}

const DEFAULTS = { tolerance: 1e-6, maxIterations: 300 };
const RESTARTS = 20;
/** The tolerance at which starts are compared. Only the best goes on from there. */
const ROUGH = 1e-3;
/** Once this many starts have ended at the best inertia, further ones are unlikely to beat it. */
const CONFIRMATIONS = 3;

/** The best of several runs. X has at least k rows, is normalised, and has no large mean. */
export function lloyd(X: Operand, k: number, settings: LloydSettings = {}): Partition {
  const { restarts = RESTARTS, onProgress, ...limits } = settings;
  const centres = allocate(k, X.cols);
  return scoped(() => {
    const random = new Random(settings.seed);
    const run = new Clusters(new Points(X), k, settings.weights);
    const rough = { ...limits, tolerance: Math.max(limits.tolerance ?? 0, ROUGH) };
    let least = Number.MAX_VALUE;
    for (let start = 1, confirmations = 0; start <= restarts && confirmations < CONFIRMATIONS; start++) {
      seedCentres(run, random);
      const { inertia } = descend(run, rough);
      if (Math.abs(inertia - least) <= ROUGH * inertia + run.rounding) confirmations++;
      else if (inertia < least) confirmations = 1;
      if (inertia < least) copy(centres, run.centres);
      least = Math.min(least, inertia);
      onProgress?.({ stage: 'k-means', completed: start, total: restarts });
    }
    copy(run.centres, centres);
    const outcome = descend(run, limits);
    run.finish();
    const labels = run.points.labels.read();
    return { ...outcome, labels, centres: gatherRows(centres, run.centres, renumber(labels)) };
  });
}

/** The nearest centre of each row of X. */
export function nearestLabels(X: Operand, centres: View): Int32Array {
  return scoped(() => {
    const points = new Points(X);
    points.locate(X instanceof View ? centres : cloneColumns(centres));
    return points.labels.read();
  });
}

/** Renumbers labels in order of first appearance, and returns the old number of each. */
export function renumber(labels: Int32Array): number[] {
  const numbers = new Map<number, number>();
  for (let i = 0; i < labels.length; i++) {
    if (!numbers.has(labels[i])) numbers.set(labels[i], numbers.size);
    labels[i] = numbers.get(labels[i]) as number;
  }
  return [...numbers.keys()];
}

function descend(run: Clusters, limits: IterationOptions): Convergence & { inertia: number } {
  const loop = new Iteration('k-means', limits, DEFAULTS);
  run.begin();
  let { inertia } = run;
  let fall: number;
  do {
    const [before, moved] = [inertia, run.step()];
    inertia = run.inertia;
    fall = moved && before - inertia > run.rounding ? (before - inertia) / before : 0;
  } while (loop.continues(fall));
  return { inertia, ...loop.outcome() };
}

/** Each centre is the best of a few points drawn in proportion to their squared distance from the earlier ones. */
function seedCentres({ centres, points, weights }: Clusters, random: Random): void {
  const { X, forProducts, squares, distances } = points;
  const tries = 2 + Math.floor(log(centres.rows));
  scoped(() => {
    const [candidates, outcomes] = [points.allocateCentres(tries), allocate(tries, X.rows)];
    fill(distances, 1);
    for (let j = 0; j < centres.rows; j++) {
      const cumulative = cumulativeMass(outcomes.row(0), distances, weights);
      if (j === 0) fill(distances, Number.MAX_VALUE);
      const picks = Array.from({ length: j === 0 ? 1 : tries }, () => draw(cumulative, random));
      const drawn = spellRows(candidates.rowRange(0, picks.length), X, picks);
      crossTerms(outcomes.rowRange(0, picks.length), drawn, forProducts);
      const inertias = picks.map((pick, t) =>
        distancesWithCentre(outcomes.row(t), squares.at(pick), squares, distances, weights),
      );
      const best = inertias.indexOf(Math.min(...inertias));
      copy(centres.row(j), drawn.row(best));
      copy(distances, outcomes.row(best));
    }
  });
}

/** An index, with the probabilities whose running sum is given. */
function draw(cumulative: View, random: Random): number {
  const target = random.uniform() * cumulative.at(cumulative.size - 1);
  let low = 0;
  for (let high = cumulative.size - 1; low < high; ) {
    const middle = (low + high) >>> 1;
    if (cumulative.at(middle) > target) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** How many samples have each of k labels. Those labelled −1 are not counted. */
export function clusterSizes(labels: Int32Array, k: number): Int32Array {
  const sizes = new Int32Array(k);
  for (const label of labels) if (label >= 0) sizes[label]++;
  return sizes;
}
