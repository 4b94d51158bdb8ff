// Leading singular pairs of a dense matrix, for solvers that need them again and again.

import type { Random } from '../../core/random.js';
import { allocate, allocateColumns, allocateVector, scoped } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import { cloneColumns, copy } from '../dense/copy.js';
import { mapVector } from '../dense/entrywise.js';
import { fillGaussian } from '../dense/gaussian.js';
import { multiply } from '../dense/multiply.js';
import { norm } from '../dense/reduce.js';
import { fixSigns } from '../dense/rows.js';
import { eigh, eighAbove } from '../factor/eigh.js';
import { orthonormalize } from '../factor/qr.js';
import { svd } from '../factor/svd.js';
import { gramOfColumns, type Multiplier, multiplyThin, NearLowRank } from '../narrow/near-low-rank.js';

/** A = U·diag(s)·Vᵀ, with orthonormal columns in U and V. */
export interface Triplets {
  U: View;
  s: View;
  V: View;
}

const toSingularValue = (square: number): number => Math.sqrt(Math.max(square, 0));

/**
 * Singular values and right vectors from the eigenpairs of AᵀA: exact, and cheap when A is tall.
 * Values below about 1e-8 of the largest are lost in the squaring.
 * Writes the `s.size` largest values and `V.cols` vectors or, given a `cutoff`, only the pairs above it.
 * Returns the number of vectors.
 */
export function gramSvd(A: Multiplier, s: View, V?: View, cutoff?: number): number {
  return scoped(() => {
    const G = gramOfColumns(allocate(A.cols, A.cols), A);
    const partial = V !== undefined && cutoff !== undefined;
    const found = partial ? eighAbove(G, s, V, cutoff * cutoff) : eigh(G, s, V);
    mapVector(partial ? s.slice(0, found) : s, toSingularValue);
    return found;
  });
}

/** V ← an orthonormal basis of AᵀA·V, given the product AV = A·V. */
export function powerStep(V: View, A: Multiplier, AV: View): View {
  return orthonormalize(multiplyThin(V, A.T, AV));
}

/**
 * Rayleigh–Ritz: rotates the orthonormal V within its span so that the columns of A·V are orthogonal, longest first.
 * `s` receives their lengths, which approach the leading singular values from below, and AV the product.
 */
export function rayleighRitz(V: View, s: View, AV: View, A: Multiplier): void {
  scoped(() => {
    const product = multiplyThin(allocateColumns(A.rows, V.cols), A, V);
    const rotation = allocateColumns(V.cols, V.cols);
    gramSvd(product, s, rotation);
    multiply(AV, product, rotation);
    multiply(V, cloneColumns(V), rotation);
  });
}

/** Improves the `V.cols` leading right singular vectors from the start in V, by `steps` steps of subspace iteration. */
export function refineSubspace(V: View, s: View, A: Multiplier, steps: number): void {
  scoped(() => {
    const AV = allocateColumns(A.rows, V.cols);
    for (let step = 0; step < steps; step++) powerStep(V, A, multiplyThin(AV, A, V));
    rayleighRitz(V, s, AV, A);
  });
}

/** ‖A‖₂, to about six digits where the leading values stand apart, and within a few percent where they crowd. */
export function spectralNorm(A: View, random: Random): number {
  const [width, maxSteps] = [8, 12];
  return scoped(() => {
    const X = A.tall;
    const s = allocateVector(Math.min(width, X.cols));
    if (X.cols <= 12 * width) {
      gramSvd(X, s);
      return s.at(0);
    }
    const V = fillGaussian(allocateColumns(X.cols, width), random);
    const rough = NearLowRank.rounded(X);
    const AV = multiplyThin(allocateColumns(X.rows, width), rough, V);
    for (let step = 0, previous = 0; step < maxSteps; step++, previous = s.at(0)) {
      rayleighRitz(powerStep(V, rough, AV), s, AV, rough);
      if (s.at(0) - previous <= 1e-6 * s.at(0)) break;
    }
    return norm(multiply(AV.col(0), X, V.col(0)));
  });
}

/** The SVD of a matrix whose rank is known to be at most `rank`, in two products. Its views are new. */
export function lowRankSvd(A: View, rank: number, random: Random, U: View = allocateColumns(A.rows, rank)): Triplets {
  const triplets = { U, s: allocateVector(rank), V: allocateColumns(A.cols, rank) };
  if (rank === 0) return triplets;
  scoped(() => {
    const X = A.tall;
    const [long, short] = X === A ? [triplets.U, triplets.V] : [triplets.V, triplets.U];
    // A few spare directions keep the random sketch well conditioned.
    const width = Math.min(rank + 4, X.cols);
    const Q = orthonormalize(
      multiply(allocateColumns(X.rows, width), X, fillGaussian(allocate(X.cols, width), random)),
    );
    const [s, P, W] = [allocateVector(width), allocateColumns(width, width), allocateColumns(X.cols, width)];
    svd(multiply(allocate(width, X.cols), Q.T, X), s, P, W);
    multiply(long, Q, P.colRange(0, rank));
    copy(short, W.colRange(0, rank));
    copy(triplets.s, s.slice(0, rank));
  });
  fixSigns(triplets.V.T, triplets.U.T);
  return triplets;
}
