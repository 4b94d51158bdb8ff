// Block Golub–Kahan–Lanczos, restarted as by Baglama and Reichel (2005). It keeps A·V = U·B and
// Aᵀ·U = V·Bᵀ + Q·R·Eᵀ. AᵀA is never implied, so small singular values keep their digits.

import { Random } from '../../../core/random.js';
import { allocate, allocateColumns, allocateVector, scoped } from '../../../wasm/arena.js';
import type { View } from '../../../wasm/view.js';
import { copy } from '../../dense/copy.js';
import { fill, setIdentity, zeros } from '../../dense/entrywise.js';
import { fillGaussian } from '../../dense/gaussian.js';
import { multiply } from '../../dense/multiply.js';
import { orthonormalize } from '../../factor/qr.js';
import { svd } from '../../factor/svd.js';
import type { Triplets } from '../partial-svd.js';
import { extendBasis, rotateBasis } from './basis.js';
import type { Operator } from './operator.js';
import {
  KRYLOV_DEFAULTS,
  type KrylovOptions,
  type KrylovOutcome,
  type KrylovProcess,
  type Layout,
  residualNorm,
  solveByRestarts,
} from './restart.js';

/** No residual is asked to fall below this share of the largest singular value: products are no more exact. */
const ROUNDING = 16 * Number.EPSILON;

/**
 * The `out.s.size` leading singular triplets of an operator and its transpose, largest first, each to
 * ‖Aᵀu − σv‖ ≤ tolerance·σ or to rounding. Signs are left as they come.
 */
export function golubKahan(out: Triplets, A: Operator, At: Operator, options: KrylovOptions = {}): KrylovOutcome {
  if (A.rows < A.cols) return golubKahan({ U: out.V, s: out.s, V: out.U }, At, A, options);
  const rank = out.s.size;
  const random = new Random(options.seed);
  const floor = ROUNDING / Math.max(options.tolerance ?? KRYLOV_DEFAULTS.tolerance, ROUNDING);

  const begin = ({ width, keep, capacity }: Layout): KrylovProcess => {
    const [U, V] = [allocateColumns(A.rows, capacity), allocateColumns(A.cols, capacity + width)];
    const [B, R, sigma] = [zeros(capacity, capacity), allocate(width, width), allocateVector(capacity)];
    const [left, right] = [allocateColumns(capacity, capacity), allocateColumns(capacity, capacity)];
    const block = (basis: View, at: number): View => basis.colRange(at, at + width);
    orthonormalize(fillGaussian(block(V, 0), random));

    return {
      advance: (at) =>
        scoped(() => {
          const next = at + width;
          scoped(() => A.apply(block(U, at), block(V, at)));
          const recent = at === 0 || at === keep ? 0 : at - width;
          const step = extendBasis(U.colRange(0, at), block(U, at), recent, random);
          copy(B.block(0, at, at, width), step.C);
          copy(B.block(at, at, width, width), step.R);
          scoped(() => At.apply(block(V, next), block(U, at)));
          copy(R, extendBasis(V.colRange(0, next), block(V, next), at, random).R);
        }),
      project: (size) => {
        const [projected, P, W] = [B, left, right].map((square) => square.block(0, 0, size, size));
        svd(projected, sigma.slice(0, size), P, W);
        return Array.from({ length: rank }, (_, i) => ({
          value: sigma.at(i),
          residual: residualNorm(R, P.col(i)),
          scale: Math.max(sigma.at(i), floor * sigma.at(0)),
        }));
      },
      restart: (size) => {
        rotateBasis(U, left.colRange(0, keep));
        rotateBasis(V.colRange(0, size), right.colRange(0, keep));
        copy(block(V, keep), block(V, size));
        fill(B, 0).diagonal().slice(0, keep).write(sigma.slice(0, keep).read());
      },
      finish: (size) => {
        out.s.write(sigma.slice(0, rank).read());
        multiply(out.U, U.colRange(0, size), left.block(0, 0, size, rank));
        multiply(out.V, V.colRange(0, size), right.block(0, 0, size, rank));
      },
    };
  };

  const solveDirectly = (): void => {
    const dense = allocateColumns(A.rows, A.cols);
    A.apply(dense, setIdentity(allocateColumns(A.cols, A.cols)));
    cutFullSvd(out, dense);
  };

  const flops = 2 * (A.flops ?? 0);
  return solveByRestarts({ name: 'truncatedSvd', dimension: A.cols, rank, flops, begin, solveDirectly }, options);
}

/** The leading triplets of a tall dense matrix, from all of them. */
function cutFullSvd(out: Triplets, A: View): void {
  scoped(() => {
    const [U, s, V] = [allocateColumns(A.rows, A.cols), allocateVector(A.cols), allocateColumns(A.cols, A.cols)];
    svd(A, s, U, V);
    out.s.write(s.slice(0, out.s.size).read());
    copy(out.U, U.colRange(0, out.s.size));
    copy(out.V, V.colRange(0, out.s.size));
  });
}
