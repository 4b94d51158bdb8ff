import type { Random } from '../../core/random.js';
import { copy } from '../../linalg/dense/copy.js';
import { addToDiagonal, subtract } from '../../linalg/dense/entrywise.js';
import { fillGaussian } from '../../linalg/dense/gaussian.js';
import { gram, multiply } from '../../linalg/dense/multiply.js';
import { cholesky } from '../../linalg/factor/cholesky.js';
import { eigh } from '../../linalg/factor/eigh.js';
import { powerStep, rayleighRitz } from '../../linalg/spectral/partial-svd.js';
import { allocate, allocateColumns, allocateLike, allocateVector, scoped } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import { rowLengths, scaleColumns } from './scaling.js';

/** Directions followed beyond the rank, to catch values as they rise. */
const SPARE = 8;
/** Past this share of the columns, a subspace step costs as much as the exact answer. */
const WIDEST = 0.45;

/**
 * Shrinks the singular values of a tall A that converges, by one step of subspace iteration a call.
 *
 * `SingularValueShrinker` makes every call accurate, which takes a gap after the rank, and the matrices here have none.
 * This lets the subspace converge along with A instead, and proves at the end that it has: see `confirms`.
 */
export class SingularValueTracker {
  /** The shrunken values of the last call that are not 0. */
  values: Float64Array = new Float64Array(0);
  private readonly basis: View;
  /** The last A times the basis. */
  private readonly image: View;
  private readonly scaledImage: View;
  /** How many columns of both are current; 0 makes the next call exact. */
  private width: number;
  private exact = false;
  private readonly cutoff: number;
  private readonly shrink: (value: number) => number;
  private readonly random: Random;

  /**
   * Allocates in the current scope. Values up to `cutoff` become 0, and `shrink` maps the rest.
   * `left` holds guesses at the left singular vectors, in order, and `rank` at how many will be kept.
   */
  constructor(
    A: View,
    cutoff: number,
    shrink: (value: number) => number,
    start: { left: View; rank: number },
    random: Random,
  ) {
    this.basis = allocateColumns(A.cols, A.cols);
    this.image = allocateColumns(A.rows, A.cols);
    this.scaledImage = allocateColumns(A.rows, A.cols);
    [this.cutoff, this.shrink, this.random] = [cutoff, shrink, random];
    const width = this.widthFor(start.rank);
    this.width = width <= start.left.cols ? width : 0;
    copy(this.image.colRange(0, this.width), start.left.colRange(0, this.width));
  }

  /** The last result is `codes`·`vectors`ᵀ, and these are its right singular vectors. */
  get vectors(): View {
    return this.basis.colRange(0, this.values.length);
  }

  get codes(): View {
    return this.scaledImage.colRange(0, this.values.length);
  }

  /** J ← A with its singular values shrunk. */
  apply(J: View, A: View): void {
    const followed = this.width > 0 ? this.follow(A) : undefined;
    const found = followed ?? this.decompose(A);
    this.exact = !followed;
    this.values = found.map(this.shrink);
    const ratios = this.values.map((value, k) => value / found[k]);
    multiply(J, scaleColumns(this.codes, ratios, this.image.colRange(0, found.length)), this.vectors.T);
  }

  /**
   * Whether the last call missed no value above cutoff + slack: ‖A − J‖₂ is below that if a Cholesky factor exists.
   * If not, the next call is exact.
   */
  confirms(J: View, A: View, slack: number): boolean {
    if (this.exact) return true;
    const bound = this.cutoff + slack;
    const confirmed = scoped(() => {
      const negated = gram(allocate(A.cols, A.cols), subtract(allocateLike(A), A, J).T, -1);
      return cholesky(addToDiagonal(negated, bound * bound)) === A.cols;
    });
    if (!confirmed) this.width = 0;
    return confirmed;
  }

  /** The values above the cutoff, or undefined if they have used up the spare directions. */
  private follow(A: View): Float64Array | undefined {
    return scoped(() => {
      const [V, AV, s] = [
        this.basis.colRange(0, this.width),
        this.image.colRange(0, this.width),
        allocateVector(this.width),
      ];
      rayleighRitz(powerStep(V, A, AV), s, AV, A);
      const found = s.read().filter((value) => value > this.cutoff);
      if (found.length === this.width) return undefined;
      this.resize(found.length, this.width);
      return found;
    });
  }

  private decompose(A: View): Float64Array {
    return scoped(() => {
      const squares = gram(allocate(A.cols, A.cols), A.T);
      const rank = eigh(squares, allocateVector(0), this.basis, this.cutoff * this.cutoff);
      const AV = multiply(this.image.colRange(0, rank), A, this.basis.colRange(0, rank));
      this.resize(rank, rank);
      return rowLengths(AV.T);
    });
  }

  /** Sets the next call's width. Directions beyond the `known` start at random. */
  private resize(rank: number, known: number): void {
    this.width = this.widthFor(rank);
    if (this.width > known) fillGaussian(this.image.colRange(known, this.width), this.random);
  }

  private widthFor(rank: number): number {
    const width = 4 * Math.ceil((rank + SPARE) / 4);
    return width <= WIDEST * this.basis.cols ? width : 0;
  }
}
