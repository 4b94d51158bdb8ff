// Variational Bayes for  cell = mean + aᵢ + bⱼ + uᵢ·vⱼ + noise,  with independent normal priors whose variances are learnt.
// Each step is a ridge regression, penalised by the prior and by how uncertain the other side's factors still are.
// A factor that the cells do not support loses its prior variance and dies, so there is no rank or penalty to tune.

import type { Random } from '../core/random.js';
import { clone, copy, gatherRows } from '../linalg/dense/copy.js';
import { combine, fill, hadamard, mapVector, scale, zeros } from '../linalg/dense/entrywise.js';
import { gram, multiply } from '../linalg/dense/multiply.js';
import { dot, sumAbs } from '../linalg/dense/reduce.js';
import { fixSigns, rowMeans, rowSquares, shiftRows } from '../linalg/dense/rows.js';
import { toMatrix } from '../linalg/dense/transfer.js';
import { cholesky, solveCholesky } from '../linalg/factor/cholesky.js';
import { eigh } from '../linalg/factor/eigh.js';
import { fitRows } from '../linalg/sparse/factors.js';
import { multiplySparse } from '../linalg/sparse/operand.js';
import { allocate, allocateLike, allocateVector, scoped, vectorOf } from '../wasm/arena.js';
import type { SparseView } from '../wasm/sparse-view.js';
import type { View } from '../wasm/view.js';
import type { KnownCells } from './alternating.js';
import { type Estimate, LEAST_NOISE } from './method.js';

/** A factor's certainty is the share of its variance that lies in its means. Below this it is dead. */
const DEAD = 1e-3;
/** A factor of less variance only fits what the others have not yet converged on. */
const NEGLIGIBLE = 1e-13;
/** The noise keeps this share in a sweep. If it fell faster, spare factors would lock on to passing errors. */
const COOLING = 0.4;
/**
 * Once every factor is this certain, none is spare, and the fit closes in at the steady pace of alternating least squares.
 * Then the columns go further than their step, and the noise may fall faster to keep up.
 */
const CLOSING = { certainty: 0.99, reach: 1.3, cooling: 0.25 };
const LEAST_VARIANCE = 1e-30;

/** The rows' or the columns' half of the model. Column 0 holds the offsets, and the others the factors. */
class Side {
  means: View;
  variances: View;
  /** The prior variance of each column of `means`. */
  priors: number[] = [1];
  /** Ones at the known cells. */
  readonly pattern: SparseView;
  private readonly buffers: View[];

  constructor(cells: SparseView, ones: View, maxRank: number) {
    this.pattern = cells.withData(ones);
    this.buffers = [zeros(cells.rows, 1 + maxRank), zeros(cells.rows, 1 + maxRank)];
    [this.means, this.variances] = this.buffers.map((buffer) => buffer.reshape(cells.rows, 1));
  }

  /** Keeps the listed columns, and follows them with zeros up to `width`. */
  rearrange(kept: number[], width: number): void {
    [this.means, this.variances] = [this.means, this.variances].map((old, k) =>
      scoped(() => {
        const source = clone(old);
        const fresh = fill(this.buffers[k].reshape(old.rows, width), 0);
        gatherRows(fresh.colRange(0, kept.length).T, source.T, kept);
        return fresh;
      }),
    );
    this.priors = Array.from({ length: width }, (_, c) => this.priors[kept[c]] ?? 1);
  }

  /** E[zᵀz] over the rows z of the factors. */
  secondMoments(): View {
    const { rows, cols } = this.means;
    const moments = gram(allocate(cols - 1, cols - 1), this.means.colRange(1).T, 1 / rows);
    const doubts = rowMeans(allocateVector(cols), this.variances.T);
    mapVector(moments.diagonal(), (square, c) => square + doubts.at(1 + c));
    return moments;
  }
}

/** Its views are allocated in the current scope. It shifts the cells by the mean that it learns. */
export class Posterior {
  /** The variance of the noise. */
  noise = 1;
  /** The share of the noise that is due to uncertain parameters rather than to the misfit. */
  doubt = 0;
  /** The least certainty of any factor. */
  certainty = 1;
  private mean = 0;
  private closing = false;
  readonly known: KnownCells;
  private readonly rows: Side;
  private readonly columns: Side;

  constructor(known: KnownCells, maxRank: number) {
    const ones = fill(allocateVector(known.count), 1);
    this.known = known;
    this.rows = new Side(known.byRow, ones, maxRank);
    this.columns = new Side(known.byColumn, ones, maxRank);
  }

  get rank(): number {
    return this.columns.means.cols - 1;
  }

  /** Adds factors along the leading directions of the residual. */
  growTo(rank: number, random: Random): void {
    const kept = [...this.columns.priors.keys()];
    this.closing = false;
    for (const side of [this.rows, this.columns]) side.rearrange(kept, 1 + rank);
    const added = this.columns.means.colRange(kept.length);
    this.known.proposeFactors(added, random);
    for (let c = 0; c < added.cols; c++)
      this.columns.priors[kept.length + c] = dot(added.col(c), added.col(c)) / added.rows + LEAST_VARIANCE;
  }

  /** Updates the rows, the columns, the noise and the priors, in that order. */
  sweep(mostDoubt: number): { misfit: number; move: number } {
    const { known, rows, columns, closing } = this;
    return scoped(() => {
      this.update(rows, known.byRow, columns);
      const before = closing ? clone(columns.means) : undefined;
      this.doubt = this.update(columns, known.byColumn, rows) / (known.count || 1) / this.noise;
      if (before) combine(columns.means, CLOSING.reach, columns.means, 1 - CLOSING.reach, before);
      const measured = known.measure(rows.means, columns.means, 'offsets');
      // The plain update, noise ← misfit² + doubt·noise, lags behind the misfit. This is its fixed point.
      const squares = measured.misfit * measured.misfit;
      const cooling = closing ? CLOSING.cooling : COOLING;
      this.noise = Math.max(squares / (1 - Math.min(this.doubt, mostDoubt)), cooling * this.noise, LEAST_VARIANCE);
      this.centre();
      if (this.rank > 0) this.tradeOffsets();
      for (const side of [rows, columns]) side.priors[0] = offsetVariance(side);
      if (this.rank > 0) this.whiten();
      this.prune();
      this.closing = this.rank > 0 && this.certainty > CLOSING.certainty;
      return measured;
    });
  }

  /** Ends on the rows, so that a fitted row and the same row given anew come out alike. */
  estimate(): Estimate {
    const { rows, columns } = this;
    fixSigns(columns.means.colRange(1).T);
    this.noise = Math.max(this.noise, LEAST_NOISE);
    this.update(rows, this.known.byRow, columns);
    const uncertainty = clone(columns.variances);
    fill(uncertainty.col(0), 0);
    return {
      left: toMatrix(rows.means.colRange(1)),
      right: toMatrix(columns.means.colRange(1)),
      rowOffsets: rows.means.col(0).read(),
      columnOffsets: columns.means
        .col(0)
        .read()
        .map((offset) => offset + this.mean),
      penalties: Float64Array.from(rows.priors, (prior) => this.noise / prior),
      uncertainty: toMatrix(uncertainty),
    };
  }

  /** The posterior of one side given the other. Returns the squared error that their uncertainty adds to the misfit. */
  private update(side: Side, cells: SparseView, other: Side): number {
    return scoped(() => {
      const { means, variances, priors } = side;
      const inherited = multiplySparse(allocateLike(means), side.pattern, other.variances);
      const offsetDoubt = sumAbs(inherited.col(0));
      fill(inherited.col(0), 0);
      const penalties = vectorOf(priors.map((prior) => this.noise / prior));
      shiftRows(copy(variances, inherited).T, 1, penalties);
      fitRows(means, cells, other.means, variances, 'offsets');

      // A parameter costs one noise variance, less the share of it that its prior decides.
      const decided = means.rows * dot(rowMeans(allocateVector(means.cols), variances.T), penalties);
      scale(variances, this.noise);
      return this.noise * (means.size - decided) + offsetDoubt + dot(means, hadamard(inherited, inherited, means));
    });
  }

  private prune(): void {
    const { means, priors } = this.columns;
    const squares = rowSquares(allocateVector(means.cols), means.T).read();
    const certainties = squares.map((sum, c) => (c === 0 ? 1 : sum / means.rows / priors[c]));
    const kept = [...priors.keys()].filter((c) => c === 0 || (certainties[c] > DEAD && priors[c] > NEGLIGIBLE));
    this.certainty = Math.min(...kept.map((c) => certainties[c]));
    if (kept.length < means.cols) for (const side of [this.rows, this.columns]) side.rearrange(kept, kept.length);
  }

  /** Moves the average row into the column offsets, and the average offsets into the mean. The fit does not change. */
  private centre(): void {
    const [U, V] = [this.rows.means, this.columns.means];
    const average = rowMeans(allocateVector(U.cols), U.T);
    shiftRows(U.T, -1, average);
    const offsets = multiply(clone(V.col(0)), V.colRange(1), average.slice(1).T, 1, 1);
    const level = rowMeans(allocateVector(1), offsets.T);
    copy(V.col(0), shiftRows(offsets.T, -1, level).T);
    const shift = average.at(0) + level.at(0);
    for (const { data } of [this.known.byRow, this.known.byColumn]) shiftRows(data, -1, vectorOf([shift]));
    this.mean += shift;
  }

  /**
   * aᵢ − uᵢ·c and vⱼ + c fit as well for any c, so this takes the c that the priors favour. Plain updates leave offsets
   * that merely echo the factors, and those cost every row one more known cell.
   */
  private tradeOffsets(): void {
    const { rank, rows, columns } = this;
    const [offsets, U, V] = [rows.means.col(0), rows.means.colRange(1), columns.means.colRange(1)];
    const weights = columns.priors.slice(1).map((prior) => (V.rows * rows.priors[0]) / (U.rows * prior));
    const L = rows.secondMoments();
    mapVector(L.diagonal(), (square, k) => square + weights[k]);
    if (cholesky(L) < rank) return;
    const pull = mapVector(rowMeans(allocate(rank, 1), V.T), (mean, k) => -weights[k] * mean);
    const c = solveCholesky(multiply(pull, U.T, offsets, 1 / U.rows, 1), L);
    multiply(offsets, U, c, -1, 1);
    shiftRows(V.T, 1, c);
  }

  /**
   * Turns the column factors as if those of the rows had unit covariance, onto their principal axes. Plain updates
   * take hundreds of sweeps to drift there, and only there does a spare factor stand apart from the useful ones.
   */
  private whiten(): void {
    const { rank, rows, columns } = this;
    const square = (): View => allocate(rank, rank);
    const L = rows.secondMoments();
    if (cholesky(L) < rank) return;
    const [spread, axes] = [allocateVector(rank), square()];
    eigh(multiply(square(), L.T, multiply(square(), columns.secondMoments(), L)), spread, axes);
    const turn = multiply(square(), L, axes);
    const [V, variances] = [columns.means.colRange(1), columns.variances.colRange(1)];
    multiply(V, clone(V), turn);
    multiply(variances, clone(variances), hadamard(turn, turn, turn));
    columns.priors = [columns.priors[0], ...spread.read().map((value) => Math.max(value, LEAST_VARIANCE))];
  }
}

function offsetVariance({ means, variances }: Side): number {
  const offsets = clone(means.col(0));
  return Math.max((dot(offsets, offsets) + sumAbs(clone(variances.col(0)))) / means.rows, LEAST_VARIANCE);
}
