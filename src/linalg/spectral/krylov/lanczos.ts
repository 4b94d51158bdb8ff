// Block Lanczos with full reorthogonalisation. It keeps A·V = V·H + Q·R·Eᵀ, where Q is the next block
// and E picks the last one.

import { Random } from '../../../core/random.js';
import { allocate, allocateColumns, allocateVector, scoped } from '../../../wasm/arena.js';
import type { View } from '../../../wasm/view.js';
import { clone, cloneColumns, copy, mirrorLower } from '../../dense/copy.js';
import { addScaled, fill, scale, setIdentity } from '../../dense/entrywise.js';
import { fillGaussian } from '../../dense/gaussian.js';
import { multiply, multiplySymmetric } from '../../dense/multiply.js';
import { maxAbs } from '../../dense/reduce.js';
import { fixSigns, normalizeRows } from '../../dense/rows.js';
import { eigh } from '../../factor/eigh.js';
import { orthonormalize } from '../../factor/qr.js';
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

export interface LanczosSettings extends KrylovOptions {
  /** Guesses at the eigenvectors, in any number of columns. It may be the view that receives the answer. */
  start?: View;
  /** Orthonormal columns. The search keeps to their complement. */
  deflate?: View;
  /** Judge each residual against its own eigenvalue, but never against less than this share of ‖A‖₂. Default 1. */
  relativeDownTo?: number;
}

/**
 * The algebraically largest eigenpairs of a symmetric operator, largest first, each to ‖Av − λv‖ ≤ tolerance·‖A‖₂.
 * For the smallest, negate the operator.
 *
 * @param values - Receives `values.size` eigenvalues: at most the order, less the columns of `deflate`.
 * @param vectors - Receives as many orthonormal columns.
 */
export function lanczos(A: Operator, values: View, vectors: View, settings: LanczosSettings = {}): KrylovOutcome {
  const {
    deflate = vectors.colRange(0, 0),
    start,
    relativeDownTo = 1,
    tolerance = KRYLOV_DEFAULTS.tolerance,
  } = settings;
  const random = new Random(settings.seed);
  const dimension = A.rows - deflate.cols;
  if (values.size < 1 || values.size > dimension) throw new RangeError(`No ${values.size} eigenpairs in ${dimension}`);

  const begin = ({ width, keep, capacity }: Layout, rerun: boolean): KrylovProcess => {
    const offset = deflate.cols;
    const basis = allocateColumns(A.rows, offset + capacity + width);
    const V = basis.colRange(offset);
    const [H, Y, R] = [allocate(capacity, capacity), allocateColumns(capacity, keep), allocate(width, width)];
    const theta = allocateVector(capacity);
    const block = (at: number): View => V.colRange(at, at + width);
    let normA = 0;

    copy(basis.colRange(0, offset), deflate);
    fillGaussian(block(0), random);
    if (start && !rerun) leanTowards(block(0), start, tolerance);
    scoped(() => extendBasis(deflate, block(0), 0, random));
    fill(H, 0);

    return {
      advance: (at) =>
        scoped(() => {
          const next = at + width;
          scoped(() => A.apply(block(next), block(at)));
          // The three-term recurrence holds except just after a restart, where every kept vector is coupled.
          const recent = at === 0 || at === keep ? 0 : offset + at - width;
          const step = extendBasis(basis.colRange(0, offset + next), block(next), recent, random);
          copy(H.block(at, 0, width, next), step.C.rowRange(offset).T);
          copy(R, step.R);
        }),
      project: (size) =>
        scoped(() => {
          const projected = clone(H.block(0, 0, size, size));
          const ritz = Y.rowRange(0, size);
          mirrorLower(projected);
          eigh(projected, theta.slice(0, size), ritz);
          normA = Math.max(normA, maxAbs(theta.slice(0, size)));
          return Array.from({ length: values.size }, (_, i) => ({
            value: theta.at(i),
            residual: residualNorm(R, ritz.col(i)),
            scale: Math.max(Math.abs(theta.at(i)), relativeDownTo * normA),
          }));
        }),
      restart: (size) => {
        rotateBasis(V.colRange(0, size), Y);
        copy(block(keep), block(size));
        fill(H, 0).diagonal().slice(0, keep).write(theta.slice(0, keep).read());
      },
      finish: (size) => {
        values.write(theta.slice(0, values.size).read());
        multiply(vectors, V.colRange(0, size), Y.block(0, 0, size, values.size));
      },
    };
  };

  const solveDirectly = (): void => {
    const Q = complement(deflate, random);
    const AQ = allocateColumns(A.rows, dimension);
    const Y = allocateColumns(dimension, values.size);
    A.apply(AQ, Q);
    eigh(multiplySymmetric(allocate(dimension, dimension), Q.T, AQ), values, Y);
    multiply(vectors, Q, Y);
  };

  const { flops = 0, narrow } = A;
  const problem = { name: 'lanczos', dimension, rank: values.size, flops, narrow, begin, solveDirectly };
  const outcome = solveByRestarts(problem, settings);
  fixSigns(vectors.T);
  return outcome;
}

/**
 * Folds the guesses into a random block. Noise well above the tolerance stays in it: otherwise guesses that are
 * eigenvectors, but not the largest, would be accepted at once.
 */
function leanTowards(block: View, guesses: View, tolerance: number): void {
  scale(block, Math.sqrt(Math.sqrt(Math.max(tolerance, Number.EPSILON)) / block.rows));
  for (let j = 0; j < guesses.cols; j++) {
    scoped(() => addScaled(block.col(j % block.cols), 1, normalizeRows(cloneColumns(guesses.col(j)).T).T));
  }
}

/** A new orthonormal basis of all that is orthogonal to the columns of Z. */
function complement(Z: View, random: Random): View {
  const Q = allocateColumns(Z.rows, Z.rows);
  if (Z.cols === 0) return setIdentity(Q);
  copy(fillGaussian(Q, random).colRange(0, Z.cols), Z);
  return orthonormalize(Q).colRange(Z.cols);
}
