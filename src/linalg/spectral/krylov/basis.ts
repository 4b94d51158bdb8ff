// Growing and shrinking an orthonormal basis whose columns are contiguous.

import { LowRankError } from '../../../core/errors.js';
import type { Random } from '../../../core/random.js';
import { allocate, allocateColumns, allocateLike, scoped } from '../../../wasm/arena.js';
import type { View } from '../../../wasm/view.js';
import { clone, copy } from '../../dense/copy.js';
import { addScaled, fill, setIdentity, zeros } from '../../dense/entrywise.js';
import { fillGaussian } from '../../dense/gaussian.js';
import { gram, multiply } from '../../dense/multiply.js';
import { distance, norm } from '../../dense/reduce.js';
import { cholesky } from '../../factor/cholesky.js';
import { orthonormalize } from '../../factor/qr.js';
import { solveTriangular } from '../../factor/triangular.js';

/** Cholesky QR squares the condition number, so it is trusted down to this ratio of its pivots. */
const LEAST_PIVOT = 1e-5;
/** A pass that changes the block by less than this has left it orthonormal to rounding. */
const SETTLED = 0.25;
const MAX_PASSES = 10;
/** Rows of the basis that are rotated at a time, so that a restart needs no second basis. */
const STRIP = 2048;

/**
 * Block Gram–Schmidt with reorthogonalisation. Overwrites W with orthonormal columns Q, orthogonal to `basis`,
 * and returns a new C and triangle R with W = basis·C + Q·R. Where W lacks rank, Q continues in random directions.
 *
 * @param recent - The first column of `basis` along which W has more than rounding. The first pass starts there.
 */
export function extendBasis(basis: View, W: View, recent: number, random: Random): { C: View; R: View } {
  const width = W.cols;
  const C = zeros(basis.cols, width);
  const R = setIdentity(allocate(width, width));
  scoped(() => {
    const [D, S, I] = [allocateLike(C), allocateLike(R), clone(R)];
    for (let pass = 0; pass < MAX_PASSES; pass++) {
      const from = pass === 0 ? recent : 0;
      const [known, overlap] = [basis.colRange(from), D.rowRange(from)];
      multiply(W, known, multiply(overlap, known.T, W), -1, 1);
      multiply(C.rowRange(from), overlap, R, 1, 1);
      if (pass > 1 || !choleskyQr(W, S)) deficientQr(W, S, random);
      multiply(R, S, clone(R));
      if (pass > 0 && distance(withPositiveDiagonal(S), I) < SETTLED) return;
    }
    throw new LowRankError('NO_CONVERGENCE', 'The Krylov basis could not be kept orthogonal. Try another seed.');
  });
  return { C, R };
}

/** The leading columns of `basis` ← basis·Y, in place. */
export function rotateBasis(basis: View, Y: View): void {
  for (let top = 0; top < basis.rows; top += STRIP) {
    const strip = basis.rowRange(top, Math.min(top + STRIP, basis.rows));
    scoped(() => copy(strip.colRange(0, Y.cols), multiply(allocateColumns(strip.rows, Y.cols), strip, Y)));
  }
}

/** W ← Q with W = Q·R. Returns false, with W unchanged, if its columns are too nearly dependent. */
function choleskyQr(W: View, R: View): boolean {
  return scoped(() => {
    const L = gram(allocateLike(R), W.T);
    const longest = Math.sqrt(Math.max(...L.diagonal().read()));
    if (cholesky(L) < L.rows || !(Math.min(...L.diagonal().read()) > LEAST_PIVOT * longest)) return false;
    solveTriangular(W.T, L, 'lower');
    copy(R, L.T);
    return true;
  });
}

/** W ← Q with W = Q·R, at any rank. Noise the size of one rounding costs no accuracy, and gives Q somewhere new to go. */
function deficientQr(W: View, R: View, random: Random): void {
  const rounding = (Number.EPSILON * norm(W)) / Math.sqrt(W.size);
  scoped(() => addScaled(W, rounding || 1, fillGaussian(allocateLike(W), random)));
  orthonormalize(W, R);
  if (rounding === 0) fill(R, 0);
}

function withPositiveDiagonal(S: View): View {
  for (let i = 0; i < S.rows; i++) S.set(i, i, Math.abs(S.get(i, i)));
  return S;
}
