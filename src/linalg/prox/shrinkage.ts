import type { Random } from '../../core/random.js';
import {
  allocate,
  allocateColumns,
  allocateLike,
  allocateSinglesLike,
  allocateVector,
  hasRoom,
  scoped,
} from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import { cloneColumns, copy } from '../dense/copy.js';
import { addToDiagonal, mapVector, subtract } from '../dense/entrywise.js';
import { fillGaussian } from '../dense/gaussian.js';
import { gram, multiply, multiplySymmetric } from '../dense/multiply.js';
import { rowNorms, scaleRows } from '../dense/rows.js';
import { cholesky } from '../factor/cholesky.js';
import { orthonormalize } from '../factor/qr.js';
import { narrowDifference } from '../narrow/convert.js';
import { type Multiplier, multiplyThin, NearLowRank } from '../narrow/near-low-rank.js';
import { IN_DOUBLES } from '../narrow/rough.js';
import { gramSvd, powerStep, rayleighRitz } from '../spectral/partial-svd.js';
import { type Shrink, shrinkReweighted } from './spectral-threshold.js';

/** Directions tracked beyond the rank. They show whether the spectrum has a gap, and catch values as they rise. */
const SPARE = 10;
/** Subspace steps are tried while their width is at most this share of the short side. */
const NARROW = 1 / 4;
/** A single step is cheaper than the exact answer up to this share. */
const WIDEST = 0.45;
const MAX_STEPS = 6;
/** A subspace is accepted when the error it leaves in L is below this share of the cutoff. */
const ACCURACY = 0.01;

/** The rounding of singles falls with the cutoff. One that falls by less than this factor might leave a solver stuck on it. */
const FALLING = 0.99;
/** While ‖A − L‖ is at most this many cutoffs, even its Gram matrix in singles is good to `ACCURACY`. */
const LARGEST_CORRECTION = 300;
/** With fewer cells, the calls cost more than the products. */
const LEAST_CELLS = 10_000;

const widthFor = (rank: number): number => 4 * Math.ceil((rank + SPARE) / 4);

/**
 * L ← U·diag(shrink(s))·Vᵀ, where A = U·diag(s)·Vᵀ, for a solver whose A changes little between calls.
 *
 * While the rank is small and a gap follows it, the last call's right vectors need only a step or two
 * of subspace iteration. Otherwise the eigenpairs of the short side's Gram matrix give the exact answer.
 * Where no gap follows the rank, `follow` lets the subspace converge along with A, and `confirms` proves that it has.
 */
export class SingularValueShrinker {
  /** The shrunken values of the last call that are not 0. */
  values: Float64Array = new Float64Array(0);
  /** Leading singular vectors of the short side, of which the first `width` are current. */
  private readonly basis: View;
  /** If `isFactored`, the last L is the first `rank` columns of `image` times those of `weighted`, transposed. */
  private readonly image: View;
  private readonly weighted: View;
  private isFactored = false;
  /** Whether A moves so little that the last A·V, which `image` holds, will do to start the next step. */
  private isCalm = false;
  private lastCutoff = 0;
  private width = 0;
  private warm = false;
  /** Calls for which not to try subspace steps, because they have just failed. */
  private pause = 0;
  private failures = 0;
  private readonly random: Random;

  /** Allocates in the current scope, for matrices shaped like `A`. */
  constructor(A: View, random: Random) {
    const side = A.tall.cols;
    this.basis = allocateColumns(side, side);
    this.image = allocateColumns(A.tall.rows, Math.floor(NARROW * side));
    this.weighted = allocateColumns(side, this.image.cols);
    this.random = random;
    this.restartFrom(0);
  }

  get rank(): number {
    return this.values.length;
  }

  /** The short side's singular vectors for `values`: right vectors if A is tall or square, else left. */
  get vectors(): View {
    return this.basis.colRange(0, this.rank);
  }

  /**
   * Singular values up to `cutoff` become 0, and `shrink` maps the rest: by default to s − cutoff. Returns the rank of L.
   * L and A are packed alike, and L holds what the last call left in it.
   */
  apply(L: View, A: View, cutoff: number, shrink?: Shrink): number {
    const map = shrink ?? ((values) => values.set(values.map((value) => value - cutoff)));
    const [out, X] = A.rows >= A.cols ? [L, A] : [L.T, A.T];
    const tried = this.width <= NARROW * X.cols && this.pause-- <= 0;
    scoped(() => {
      const split = this.aroundLastFit(out, X, cutoff);
      if (tried && this.applyBySubspace(out, split ?? X, cutoff, map)) return;
      if (tried) this.pause = this.failures++;
      this.applyByGram(out, X, split, cutoff, map);
    });
    this.lastCutoff = cutoff;
    return this.rank;
  }

  /** `apply` with the map of `shrinkReweighted`. */
  applyReweighted(L: View, A: View, c: number): number {
    return this.apply(L, A, 2 * Math.sqrt(c), (values) => shrinkReweighted(values, c));
  }

  /** For `follow`: starts from guesses at the left singular vectors of a tall A, in order, and at the rank. */
  startAt(image: View, left: View, rank: number): void {
    this.width = widthFor(rank);
    this.warm = this.width <= Math.min(WIDEST * this.basis.cols, left.cols);
    if (this.warm) copy(image.colRange(0, this.width), left.colRange(0, this.width));
  }

  /**
   * `apply` to a tall A by one subspace step, or exactly if the spare directions are used up. Returns whether it was exact.
   * `image`, shaped like A, carries the subspace between calls. Its first `rank` columns times `vectors`ᵀ are L.
   */
  follow(L: View, A: View, image: View, cutoff: number, shrink: Shrink, precision = IN_DOUBLES): boolean {
    return scoped(() => {
      const s = allocateVector(A.cols);
      let known = this.warm ? this.width : 0;
      const [V, AV] = [this.basis.colRange(0, known), image.colRange(0, known)];
      const operand = precision.prepare(A);
      if (this.warm) rayleighRitz(powerStep(V, operand, AV), s.slice(0, known), AV, operand);
      const isExact = !this.warm || s.at(known - 1) > cutoff;
      if (isExact) {
        known = gramSvd(A, s, this.basis, cutoff);
        multiply(image.colRange(0, known), A, this.basis.colRange(0, known));
      }
      const ratios = this.shrinkValues(s.slice(0, known), cutoff, shrink);
      precision.multiply(L, scaleRows(image.colRange(0, this.rank).T, ratios).T, this.vectors.T);

      this.width = widthFor(this.rank);
      this.warm = this.width <= WIDEST * A.cols;
      if (this.warm && this.width > known) fillGaussian(image.colRange(known, this.width), this.random);
      return isExact;
    });
  }

  /** Whether `follow` missed no value above `bound`: ‖A − L‖₂ is below it if a Cholesky factor exists. If not, the next is exact. */
  confirms(L: View, A: View, bound: number): boolean {
    const confirmed = scoped(() => {
      const negated = gram(allocate(A.cols, A.cols), subtract(allocateLike(A), A, L).T, -1);
      return cholesky(addToDiagonal(negated, bound * bound)) === A.cols;
    });
    this.warm &&= confirmed;
    return confirmed;
  }

  /** A as the last fit L plus a correction in singles, where that is faster and as good. */
  private aroundLastFit(L: View, A: View, cutoff: number): NearLowRank | undefined {
    if (!this.isFactored || A.size < LEAST_CELLS || !(cutoff > 0 && cutoff < FALLING * this.lastCutoff))
      return undefined;
    if (!hasRoom(2 * A.size)) return undefined;
    const rest = allocateSinglesLike(A);
    if (narrowDifference(rest, A, L, 1 / cutoff) > LARGEST_CORRECTION * cutoff) return undefined;
    return new NearLowRank(rest, cutoff, this.image.colRange(0, this.rank), this.weighted.colRange(0, this.rank));
  }

  private applyBySubspace(L: View, A: Multiplier, cutoff: number, shrink: Shrink): boolean {
    return scoped(() => {
      const V = this.basis.colRange(0, this.width);
      const [s, AV] = [allocateVector(this.width), allocateColumns(A.rows, this.width)];
      const image = this.image.colRange(0, this.width);
      if (this.isCalm) copy(AV, image);
      else multiplyThin(AV, A, V);
      // In units of 4·rows·cols flops, a step costs its width; the Gram matrix and its eigenpairs cost this.
      const exactCost = A.cols / 4 + (A.cols * A.cols) / A.rows;
      const steps = Math.min(MAX_STEPS, Math.max(exactCost / this.width, this.warm ? 1 : 2));
      for (let step = 0; step < steps; step++) {
        const before = cloneColumns(V);
        rayleighRitz(powerStep(V, A, AV), s, AV, A);
        const ratios = this.shrinkValues(s, cutoff, shrink);
        if (this.rank > this.width - SPARE / 2) return false;
        const [afterHalf, afterWhole] = this.errorsLeft(before, s);
        const error = this.isCalm && step === 0 ? afterHalf : afterWhole;
        if ((!this.warm && step === 0) || error > ACCURACY * cutoff) continue;

        const weighted = scaleRows(copy(this.weighted.colRange(0, this.rank), this.vectors).T, ratios);
        multiply(L, copy(image, AV).colRange(0, this.rank), weighted);
        this.isCalm = step === 0 && afterHalf < (ACCURACY / 2) * cutoff;
        this.warm = this.isFactored = true;
        return true;
      }
      return false;
    });
  }

  private applyByGram(L: View, A: View, split: NearLowRank | undefined, cutoff: number, shrink: Shrink): void {
    const { rows: m, cols: n } = A;
    const s = allocateVector(n);
    const found = gramSvd(split ?? A, s, this.basis, cutoff);
    const ratios = this.shrinkValues(s.slice(0, found), cutoff, shrink);
    const { vectors: V, rank } = this;
    this.isFactored = rank <= this.image.cols;
    const room = (kept: View): View => (this.isFactored ? kept.colRange(0, rank) : allocateColumns(kept.rows, rank));
    const weighted = scaleRows(copy(room(this.weighted), V).T, ratios);
    // L = A·V·diag(ratios)·Vᵀ, bracketed whichever way is cheaper.
    if (rank * (4 * m - n) < 2 * m * n) multiply(L, multiply(room(this.image), A, V), weighted);
    else multiply(L, A, multiplySymmetric(allocate(n, n), V, weighted));
    this.restartFrom(found);
  }

  /** Sets `values`, and returns each one's ratio to the singular value it came from. */
  private shrinkValues(s: View, cutoff: number, shrink: Shrink): View {
    const shrunken = s.read().filter((value) => value > cutoff);
    shrink(shrunken);
    this.values = shrunken.filter((value) => value > 0);
    return mapVector(allocateVector(this.rank), (_, i) => this.values[i] / s.at(i));
  }

  /**
   * A product with A or Aᵀ multiplies the error of vector i by about ρ = s_last / s_i. So if it has just left the previous
   * span by an angle θ, about θρ / (1 − ρ²) remains after one product, weighted in L by its shrunken value, and ρ times that after two.
   */
  private errorsLeft(before: View, s: View): [afterHalf: number, afterWhole: number] {
    const outside = cloneColumns(this.vectors);
    multiply(outside, before, multiply(allocate(before.cols, this.rank), before.T, this.vectors), -1, 1);
    const angles = rowNorms(allocateVector(this.rank), outside.T);
    let [afterHalf, afterWhole] = [0, 0];
    for (const [i, value] of this.values.entries()) {
      const ratio = s.at(s.size - 1) / s.at(i);
      const error = (value * angles.at(i) * ratio) / (1 - ratio * ratio);
      [afterHalf, afterWhole] = [Math.max(afterHalf, error), Math.max(afterWhole, error * ratio)];
    }
    return [afterHalf, afterWhole];
  }

  /** Follows the `known` exact vectors with random ones, as the next call's start. */
  private restartFrom(known: number): void {
    this.width = widthFor(known);
    this.isCalm = false;
    if (this.width > NARROW * this.basis.cols) return;
    fillGaussian(this.basis.colRange(known, this.width), this.random);
    orthonormalize(this.basis.colRange(0, this.width));
    this.warm = false;
  }
}
