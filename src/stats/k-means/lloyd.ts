// Lloyd's k-means from greedy k-means++ starts (Arthur and Vassilvitskii, 2007), with distances by GEMM.

import { type Convergence, Iteration, type IterationOptions } from '../../core/iteration.js';
import { Random } from '../../core/random.js';
import { cloneColumns, copy, gatherRows } from '../../linalg/dense/copy.js';
import { fill, mapVector } from '../../linalg/dense/entrywise.js';
import { multiply } from '../../linalg/dense/multiply.js';
import { dot } from '../../linalg/dense/reduce.js';
import { rowSquares, scaleRows } from '../../linalg/dense/rows.js';
import { log } from '../../linalg/dense/scalar.js';
import { multiplySparse } from '../../linalg/sparse/operand.js';
import { allocate, allocateIndices, allocateVector, scoped, vectorOf } from '../../wasm/arena.js';
import { SparseView } from '../../wasm/sparse-view.js';
import type { Indices, View } from '../../wasm/view.js';
import { cumulativeMass, distancesWithCentre, nearestCentres } from './kernels.js';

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
/** Products of points and centres that are formed at a time, to stay in cache. */
const BLOCK_ENTRIES = 32_768;
/** Up to this many entries, the points are kept in both grains. */
const MOST_COPIED = 1_000_000;

/** The best of several runs. X has at least k rows, is normalised, and has no large mean. */
export function lloyd(X: View, k: number, settings: LloydSettings = {}): Partition {
  const { restarts = RESTARTS, onProgress, ...limits } = settings;
  const centres = allocate(k, X.cols);
  return scoped(() => {
    const random = new Random(settings.seed);
    const points = new Points(X, settings.weights);
    const trial = allocate(k, X.cols);
    const rough = { ...limits, tolerance: Math.max(limits.tolerance ?? 0, ROUGH) };
    let least = Number.MAX_VALUE;
    for (let start = 1, confirmations = 0; start <= restarts && confirmations < CONFIRMATIONS; start++) {
      const { inertia } = descend(points, seedCentres(trial, points, random), rough);
      if (Math.abs(inertia - least) <= ROUGH * inertia + points.rounding) confirmations++;
      else if (inertia < least) confirmations = 1;
      if (inertia < least) copy(centres, trial);
      least = Math.min(least, inertia);
      onProgress?.({ stage: 'k-means', completed: start, total: restarts });
    }
    const outcome = descend(points, copy(trial, centres), limits);
    points.average(trial);
    const labels = points.labels.read();
    return { ...outcome, labels, centres: gatherRows(centres, trial, renumber(labels)) };
  });
}

/** The nearest centre of each row of X. */
export function nearestLabels(X: View, centres: View): Int32Array {
  return scoped(() => {
    const labels = allocateIndices(X.rows);
    assign(labels, allocateVector(X.rows), X, rowSquares(allocateVector(X.rows), X), centres);
    return labels.read();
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

/** The points, and where they stand in the current run. */
class Points {
  readonly X: View;
  /** The same with contiguous columns, which a product with a few centres reads where they lie. */
  readonly byColumns: View;
  readonly squares: View;
  readonly weights: View;
  readonly labels: Indices;
  /** Squared, to the nearest centre. */
  readonly distances: View;
  /** 0 … n: with the labels and weights, the CSR form of the membership matrix. */
  private readonly rowStarts: Indices;
  /** Inertias closer than this are the same. */
  readonly rounding: number;

  constructor(X: View, weights?: ArrayLike<number>) {
    const n = X.rows;
    this.X = X;
    this.byColumns = X.size <= MOST_COPIED ? cloneColumns(X) : X;
    this.squares = rowSquares(allocateVector(n), X);
    this.weights = weights ? vectorOf(weights) : fill(allocateVector(n), 1);
    this.labels = allocateIndices(n);
    this.distances = allocateVector(n);
    this.rowStarts = allocateIndices(n + 1);
    for (let i = 0; i <= n; i++) this.rowStarts.put(i, i);
    this.rounding = 64 * Number.EPSILON * dot(this.squares, this.weights);
  }

  /** Moves each centre to the mean of its cluster. An empty cluster first takes the farthest point that can be spared. */
  average(centres: View): void {
    const { X, labels, weights } = this;
    const members = new SparseView(X.rows, centres.rows, this.rowStarts, labels, weights).T;
    scoped(() => {
      const ones = fill(allocate(X.rows, 1), 1);
      const mass = multiplySparse(allocate(centres.rows, 1), members, ones);
      if (mass.read().includes(0)) {
        this.refill(centres.rows);
        multiplySparse(mass, members, ones);
      }
      scaleRows(
        multiplySparse(centres, members, X),
        mapVector(mass, (sum) => 1 / sum),
      );
    });
  }

  private refill(k: number): void {
    const [labels, distances] = [this.labels.read(), this.distances.read()];
    const sizes = clusterSizes(labels, k);
    const nearestFirst = Array.from(labels.keys()).sort((a, b) => distances[a] - distances[b]);
    for (let empty = sizes.indexOf(0); empty >= 0; empty = sizes.indexOf(0, empty)) {
      const point = nearestFirst.pop() as number;
      if (sizes[labels[point]] === 1) continue;
      sizes[labels[point]]--;
      sizes[empty]++;
      this.labels.put(point, empty);
    }
  }
}

function descend(points: Points, centres: View, limits: IterationOptions): Convergence & { inertia: number } {
  const { byColumns: X, squares, weights, labels, distances } = points;
  const loop = new Iteration('k-means', limits, DEFAULTS);
  assign(labels, distances, X, squares, centres);
  let inertia = dot(distances, weights);
  let fall: number;
  do {
    points.average(centres);
    const changed = assign(labels, distances, X, squares, centres);
    const before = inertia;
    inertia = dot(distances, weights);
    fall = changed === 0 || before - inertia <= points.rounding ? 0 : (before - inertia) / before;
  } while (loop.continues(fall));
  return { inertia, ...loop.outcome() };
}

/** Returns how many labels changed. */
function assign(labels: Indices, distances: View, X: View, squares: View, centres: View): number {
  return scoped(() => {
    const k = centres.rows;
    const step = Math.min(X.rows, Math.max(256, Math.floor(BLOCK_ENTRIES / k)));
    const buffer = allocate(k, step);
    const centreSquares = rowSquares(allocateVector(k), centres);
    let changed = 0;
    for (let from = 0; from < X.rows; from += step) {
      const to = Math.min(from + step, X.rows);
      const products = multiply(buffer.reshape(k, to - from), centres, X.rowRange(from, to).T, -2);
      // biome-ignore format: outputs, then inputs
      changed += nearestCentres(
        labels.slice(from, to), distances.slice(from, to),
        products, centreSquares, squares.slice(from, to),
      );
    }
    return changed;
  });
}

/** Each centre is the best of a few points drawn in proportion to their squared distance from the earlier ones. */
function seedCentres(centres: View, { X, byColumns, squares, weights, distances }: Points, random: Random): View {
  const tries = 2 + Math.floor(log(centres.rows));
  return scoped(() => {
    const [candidates, outcomes] = [allocate(tries, X.cols), allocate(tries, X.rows)];
    fill(distances, 1);
    for (let j = 0; j < centres.rows; j++) {
      const cumulative = cumulativeMass(outcomes.row(0), distances, weights);
      if (j === 0) fill(distances, Number.MAX_VALUE);
      const picks = Array.from({ length: j === 0 ? 1 : tries }, () => draw(cumulative, random));
      const drawn = gatherRows(candidates.rowRange(0, picks.length), X, picks);
      multiply(outcomes.rowRange(0, picks.length), drawn, byColumns.T, -2);
      const inertias = picks.map((pick, t) =>
        distancesWithCentre(outcomes.row(t), squares.at(pick), squares, distances, weights),
      );
      const best = inertias.indexOf(Math.min(...inertias));
      copy(centres.row(j), drawn.row(best));
      copy(distances, outcomes.row(best));
    }
    return centres;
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
