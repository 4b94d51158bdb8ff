// Standardised rows Z that are never all in doubles: they stay in 16 bits, or in the caller's array.

import type { MatrixSource } from '../core/input.js';
import type { CallOptions } from '../core/iteration.js';
import { clone, mirrorLower } from '../linalg/dense/copy.js';
import { zeros } from '../linalg/dense/entrywise.js';
import { gram, multiply, multiplyLower } from '../linalg/dense/multiply.js';
import { rowMeans, shiftRows } from '../linalg/dense/rows.js';
import { loadBands } from '../linalg/dense/transfer.js';
import { keepColumns, shiftWholes, widen } from '../linalg/narrow/convert.js';
import { gramNarrow } from '../linalg/narrow/multiply.js';
import type { Operator } from '../linalg/spectral/krylov/operator.js';
import { wholeNormalOperatorOf } from '../linalg/spectral/krylov/wholes.js';
import { allocate, allocateVector, scoped, vectorOf } from '../wasm/arena.js';
import type { Wholes } from '../wasm/narrow-view.js';
import type { View } from '../wasm/view.js';
import { shiftAndScale, sumDeviations } from './kernels.js';
import {
  centreAt,
  divideColumns,
  divisorsFor,
  type Scale,
  type Standardization,
  standardizeInBands,
} from './standardize.js';

type Visit = (band: View, top: number) => void;

export interface BandedRows {
  readonly standardization: Standardization;
  /** The diagonal of ZᵀZ. */
  readonly columnSquares: Float64Array;
  /** If given, Z is only these columns. The others are constant, and so 0. */
  readonly kept?: Int32Array;
  /** Hands over Z a band at a time, each with the number of its first row. */
  forEachBand(visit: Visit): void;
}

/** Rows of a band: for a covariance as deep as a block of GEMM, and otherwise few enough to stay in the cache. */
const HEIGHT = { deep: 256, light: 64 };
/** Rows of whole numbers between two reports of progress. */
const WHOLE_HEIGHT = 4096;
/** Constant columns, such as the margins of pictures, are dropped if the others are less than this share. */
const WORTH_DROPPING = 0.95;

/** G ← ZᵀZ for a caller's matrix. Undefined if it needs `load` and `standardize`. */
export function scatterInBands(
  G: View,
  source: MatrixSource,
  scale: Scale,
  { onProgress }: CallOptions,
): BandedRows | undefined {
  const total = Math.ceil(source.rows / HEIGHT.deep);
  const add: Visit = (band, top) => {
    multiplyLower(G, band.T, band, 1, top === 0 ? 0 : 1);
    onProgress?.({ stage: 'covariance', completed: top / HEIGHT.deep + 1, total });
  };
  const standardization = standardizeInBands(source, HEIGHT.deep, scale, add, source.rows - 1);
  if (!standardization) return undefined;
  mirrorLower(G);
  const forEachBand = (visit: Visit): void =>
    scoped(() => loadBands(source, HEIGHT.light, standardizing(standardization, visit)));
  return { standardization, columnSquares: G.diagonal().read(), forEachBand };
}

/**
 * Each column is moved by the whole number nearest its mean, so its products stay exact.
 * The rest of the mean is no larger than the spread, and taking it off afterwards cancels no digits.
 */
export class WholeRows implements BandedRows {
  readonly standardization: Standardization;
  readonly columnSquares: Float64Array;
  readonly kept: Int32Array;
  private readonly W: Wholes;
  /** The means of the columns of W. */
  private readonly offset: Float64Array;
  /** What the centred columns of W are divided by. */
  private readonly divisors: Float64Array;

  /** The rows are step·W. W is packed, and is overwritten. At least `rank` columns are kept. */
  constructor({ W, step }: { W: Wholes; step: number }, scale: Scale, rank: number) {
    const n = W.rows;
    const [sums, squares] = scoped(() => {
      const totals = zeros(4, W.cols);
      widenBands(W, (band) => sumDeviations(totals, band, totals.row(3)));
      return [totals.row(0).read(), totals.row(1).read()];
    });
    const origin = sums.map((sum) => Math.round(sum / n));
    const rests = sums.map((sum, j) => sum - n * origin[j]);
    const centred = squares.map((square, j) => square - origin[j] * (sums[j] + rests[j]) - (rests[j] * rests[j]) / n);
    const deviations = centred.map((square) => step * Math.sqrt(square / (n - 1)));
    const divisors = divisorsFor(
      deviations,
      origin.map((whole) => step * whole),
      scale,
    );
    const offset = rests.map((rest) => rest / n);
    const [whole, rest] = [origin, offset].map((part) => part.map((value) => step * value));
    this.standardization = { ...centreAt(whole, rest), divisors };
    this.columnSquares = centred.map((square, j) => square * (step / divisors[j]) * (step / divisors[j]));

    const all = Int32Array.from(centred.keys());
    const varying = all.filter((j) => centred[j] > 0);
    this.kept = varying.length >= rank && varying.length < WORTH_DROPPING * W.cols ? varying : all;
    const ofKept = (values: Float64Array): Float64Array => Float64Array.from(this.kept, (j) => values[j]);
    this.W = shiftWholes(keepColumns(W, this.kept), ofKept(origin));
    [this.offset, this.divisors] = [ofKept(offset), ofKept(divisors).map((divisor) => divisor / step)];
  }

  forEachBand(visit: Visit): void {
    const { W, offset, divisors } = this;
    const rest = { mean: offset, meanRemainder: new Float64Array(W.cols), divisors };
    scoped(() => widenBands(W, standardizing(rest, visit)));
  }

  /** ZᵀZ, never formed. */
  scatterOperator(): Operator {
    const { W, offset, divisors } = this;
    const normal = wholeNormalOperatorOf(W);
    const apply = (out: View, X: View): void => {
      const [scaled, mean] = [divideColumns(clone(X).T, divisors).T, vectorOf(offset)];
      normal.apply(out, scaled);
      multiply(out, mean.T, multiply(allocateVector(X.cols), mean, scaled), -W.rows, 1);
      divideColumns(out.T, divisors);
    };
    return { ...normal, apply };
  }

  /** A new ZᵀZ. */
  scatter({ onProgress }: CallOptions): View {
    const { W, offset, divisors } = this;
    const G = allocate(W.cols, W.cols);
    const total = Math.ceil(W.rows / WHOLE_HEIGHT);
    for (let block = 0; block < total; block++) {
      const rows = W.rowRange(block * WHOLE_HEIGHT, Math.min((block + 1) * WHOLE_HEIGHT, W.rows));
      gramNarrow(G, rows.T, 1, block === 0 ? 0 : 1);
      onProgress?.({ stage: 'covariance', completed: block + 1, total });
    }
    scoped(() => gram(G, vectorOf(offset).T, -W.rows, 1));
    return divideColumns(divideColumns(G, divisors).T, divisors).T;
  }

  /** A new Z·Zᵀ, for columns that are not scaled. */
  gram(): View {
    const G = gramNarrow(allocate(this.W.rows, this.W.rows), this.W, 1 / (this.divisors[0] * this.divisors[0]));
    for (const side of [G, G.T]) scoped(() => shiftRows(side, -1, rowMeans(allocateVector(G.rows), side)));
    return G;
  }
}

function widenBands(W: Wholes, visit: Visit): void {
  for (let top = 0; top < W.rows; top += HEIGHT.light) {
    const band = W.rowRange(top, Math.min(top + HEIGHT.light, W.rows));
    scoped(() => visit(widen(allocate(band.rows, band.cols), band), top));
  }
}

/** `visit`, for bands that are yet to be standardised. Allocates in the current scope. */
function standardizing({ mean, meanRemainder, divisors }: Standardization, visit: Visit): Visit {
  const map = allocate(3, mean.length).write([...mean, ...meanRemainder, ...divisors.map((divisor) => 1 / divisor)]);
  return (band, top) => {
    shiftAndScale(band, map);
    visit(band, top);
  };
}
