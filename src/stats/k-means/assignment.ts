// Which centre each point belongs to, kept up to date for less than a pass over the points.
//
// A point's lead is how much nearer its centre is than the next. A move of the centres can take from that no more than
// they moved (Hamerly, 2010), so only a point whose lead is spent is looked at again, and only one that changes sides
// is taken out of one sum and put into another. The labels are those that Lloyd's iteration gives.

import { cloneColumns, copy, packRows } from '../../linalg/dense/copy.js';
import { fill, mapVector, subtract } from '../../linalg/dense/entrywise.js';
import { multiply } from '../../linalg/dense/multiply.js';
import { dot } from '../../linalg/dense/reduce.js';
import { rowNorms, rowSquares, scaleRows } from '../../linalg/dense/rows.js';
import { multiplySparse, type Operand } from '../../linalg/sparse/operand.js';
import { addRows, forEachPickedBand, operandRowSquares, operandRows } from '../../linalg/sparse/rows.js';
import { allocate, allocateColumns, allocateIndices, allocateVector, scoped, vectorOf } from '../../wasm/arena.js';
import { type Indices, View } from '../../wasm/view.js';
import { listMoves, nearestCentres, type Standing, spendLeads } from './kernels.js';

/** Products of points and centres that are formed at a time, to stay in cache. */
const BLOCK_ENTRIES = 32_768;
/** Up to this many entries, the points are kept in both grains. */
const MOST_COPIED = 1_000_000;
/** With a larger share of the points in doubt, reading them all where they lie is faster than picking those out. */
const MOST_PICKED = 0.7;

/** The points, and where they stand among some centres. */
export class Points implements Standing {
  readonly X: Operand;
  /** The same, in the grain that a product with a few centres reads fastest. */
  readonly forProducts: Operand;
  readonly squares: View;
  readonly labels: Indices;
  readonly distances: View;
  readonly leads: View;
  /** 0 … n − 1. */
  readonly all: Indices;

  constructor(X: Operand) {
    const n = X.rows;
    this.X = X instanceof View && !X.hasContiguousRows ? packRows(X) : X;
    this.forProducts = X instanceof View && X.size <= MOST_COPIED ? cloneColumns(X) : X;
    this.squares = operandRowSquares(allocateVector(n), X);
    this.labels = allocateIndices(n);
    this.all = allocateIndices(n);
    this.distances = allocateVector(n);
    this.leads = allocateVector(n);
    for (let i = 0; i < n; i++) this.all.put(i, i);
  }

  /** Room for k centres, in the grain that a product with the points reads where it lies. */
  allocateCentres(k: number): View {
    return (this.X instanceof View ? allocate : allocateColumns)(k, this.X.cols);
  }

  /** Finds the nearest centre of the picked points, and perhaps of others. */
  locate(centres: View, picks: Indices = this.all): void {
    scoped(() => {
      const [k, n] = [centres.rows, this.X.rows];
      const step = Math.min(n, Math.max(256, Math.floor(BLOCK_ENTRIES / k)));
      const [buffer, centreSquares] = [allocate(k, step), rowSquares(allocateVector(k), centres)];
      const visit = (band: Operand, points: Indices): void =>
        nearestCentres(this, points, crossTerms(buffer.reshape(k, band.rows), centres, band), centreSquares);
      if (picks.length <= MOST_PICKED * n) return forEachPickedBand(this.X, picks, step, visit);
      for (let from = 0; from < n; from += step) {
        const to = Math.min(from + step, n);
        visit(operandRows(this.forProducts, from, to), this.all.slice(from, to));
      }
    });
  }
}

/** out ← −2·centres·pointsᵀ. Returns `out`. */
export function crossTerms(out: View, centres: View, points: Operand): View {
  return points instanceof View ? multiply(out, centres, points.T, -2) : multiplySparse(out.T, points, centres.T, -2).T;
}

/** One run of Lloyd's iteration: centres, and the weighted sum of the points that are nearest to each. */
export class Clusters {
  readonly points: Points;
  readonly weights: View;
  readonly centres: View;
  /** Inertias closer than this are the same. */
  readonly rounding: number;
  private readonly totalSquares: number;
  private readonly sums: View;
  private readonly masses: View;
  private readonly sizes: Indices;
  /** The sum that each point is in, or −1. */
  private readonly counted: Indices;

  constructor(points: Points, k: number, weights?: ArrayLike<number>) {
    const n = points.X.rows;
    this.points = points;
    this.weights = weights ? vectorOf(weights) : fill(allocateVector(n), 1);
    [this.centres, this.sums] = [points.allocateCentres(k), points.allocateCentres(k)];
    [this.masses, this.sizes, this.counted] = [allocateVector(k), allocateIndices(k), allocateIndices(n)];
    this.totalSquares = dot(points.squares, this.weights);
    this.rounding = 64 * Number.EPSILON * this.totalSquares;
  }

  /** Σ w‖x − c‖², from the sums alone. */
  get inertia(): number {
    const { centres, sums, masses } = this;
    const ofCentres = scoped(() => dot(rowSquares(allocateVector(centres.rows), centres), masses));
    return Math.max(this.totalSquares - 2 * dot(centres, sums) + ofCentres, 0);
  }

  /** Starts afresh from what has been written to `centres`. */
  begin(): void {
    this.points.locate(this.centres);
    this.recount();
  }

  /** Moves each centre to the mean of its cluster, and each point to its nearest centre. Returns whether any did move. */
  step(): boolean {
    const { points, centres, sums, masses } = this;
    this.refill();
    return scoped(() => {
      const moves = rowNorms(allocateVector(centres.rows), subtract(centres, scaleRows(centres, masses), sums));
      mapVector(moves, (length, j) => length / masses.at(j));
      this.average();
      points.locate(centres, spendLeads(allocateIndices(points.X.rows), points, moves));
      return this.settle();
    });
  }

  /** Leaves each centre the mean of its cluster, without the rounding that the sums have gathered. */
  finish(): void {
    if (!this.refill()) this.recount();
    this.average();
  }

  private average(): void {
    const { centres, sums, masses } = this;
    const reciprocals = (): View => mapVector(allocateVector(masses.size), (_, j) => 1 / masses.at(j));
    scoped(() => scaleRows(copy(centres, sums), reciprocals()));
  }

  private recount(): void {
    for (const total of [this.sums, this.masses]) fill(total, 0);
    this.sizes.write(new Int32Array(this.sizes.length));
    this.counted.write(new Int32Array(this.counted.length).fill(-1));
    this.settle();
  }

  /** Brings the sums into line with the labels. Returns whether they were out of it. */
  private settle(): boolean {
    const { points, counted, weights, masses, sizes } = this;
    let moved = false;
    listMoves({ labels: points.labels, counted, weights, masses, sizes }, (picks, targets, amounts) => {
      addRows(this.sums, points.X, picks, targets, amounts);
      moved = true;
    });
    return moved;
  }

  /** Gives each empty cluster the farthest point that can be spared. Returns whether there was one. */
  private refill(): boolean {
    const { points } = this;
    if (!this.sizes.read().includes(0)) return false;
    this.begin();
    const [labels, distances, sizes] = [points.labels.read(), points.distances.read(), this.sizes.read()];
    const nearestFirst = Array.from(labels.keys()).sort((a, b) => distances[a] - distances[b]);
    for (let empty = sizes.indexOf(0); empty >= 0; empty = sizes.indexOf(0, empty)) {
      const point = nearestFirst.pop() as number;
      if (sizes[labels[point]] === 1) continue;
      sizes[labels[point]]--;
      sizes[empty]++;
      points.labels.put(point, empty);
      points.leads.put(point, 0);
    }
    this.recount();
    return true;
  }
}
