// Algorithm 1: minimise ½|z − x·D|² + λ nnz(x) + (ridge/2)|x|² for each sample, by ADMM.
// A sample's code is the same bits whatever samples are coded with it.

import { LowRankError } from '../../core/errors.js';
import type { Matrix } from '../../core/matrix.js';
import { clone } from '../../linalg/dense/copy.js';
import { addToDiagonal, zerosLike } from '../../linalg/dense/entrywise.js';
import { dotRows, gram } from '../../linalg/dense/multiply.js';
import { rowSquares } from '../../linalg/dense/rows.js';
import { fromMatrix, toMatrix } from '../../linalg/dense/transfer.js';
import { cholesky, invertCholesky } from '../../linalg/factor/cholesky.js';
import { allocate, allocateIndices, allocateLike, allocateVector, scoped } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import { advanceCodes } from './kernels.js';
import type { Settings } from './settings.js';

/** Samples per block: their iterates stay in the second-level cache. */
export const BLOCK = 128;

export class Coder {
  readonly atoms: Matrix;
  private readonly settings: Settings;
  private readonly squares: Float64Array;
  /** K = (D·Dᵀ + (ridge + σ)I)⁻¹, once per dictionary where the paper counts one per sample. */
  private readonly inverse: Matrix;

  constructor(atoms: Matrix, settings: Settings) {
    const m = atoms.rows;
    this.atoms = atoms;
    this.settings = settings;
    [this.squares, this.inverse] = scoped(() => {
      const D = fromMatrix(atoms);
      const L = addToDiagonal(gram(allocate(m, m), D), settings.ridge + settings.penalty);
      if (cholesky(L) < m) throw new LowRankError('SINGULAR', 'The atoms are dependent. Raise ridge or penalty.');
      return [rowSquares(allocateVector(m), D).read(), toMatrix(invertCholesky(allocate(m, m), L))];
    });
  }

  /** B = Z·Dᵀ, which is all that coding and the novelty test need of the samples. */
  correlate(Z: View): View {
    const B = allocate(Z.rows, this.atoms.rows);
    return scoped(() => dotRows(B, Z, fromMatrix(this.atoms)));
  }

  /** From each unit sample to its nearest atom: |z − d|² = 1 − 2b + |d|². A zero sample is never far. */
  distances(Z: View, B: View): Float64Array {
    const [b, m] = [B.read(), B.cols];
    return scoped(() => rowSquares(allocateVector(Z.rows), Z).read()).map((length, i) => {
      let least = Number.POSITIVE_INFINITY;
      for (let j = 0; j < m; j++) least = Math.min(least, this.squares[j] - 2 * b[i * m + j]);
      return length === 0 ? 0 : Math.sqrt(Math.max(1 + least, 0));
    });
  }

  /** The codes Y, dense, for packed correlations B. */
  code(B: View): View {
    const { lambda, penalty, tolerance, maxIterations } = this.settings;
    const threshold = Math.sqrt((2 * lambda) / penalty);
    const Y = zerosLike(B);
    scoped(() => {
      const K = fromMatrix(this.inverse);
      const iterates = { B, Y, X: zerosLike(B), U: zerosLike(B), targets: clone(B) };
      const fresh = allocateLike(B);
      let live = allocateIndices(B.rows).write(Int32Array.from({ length: B.rows }, (_, i) => i));
      for (let iteration = 1; iteration < maxIterations && live.length > 0; iteration++) {
        const X = dotRows(fresh.rowRange(0, live.length), iterates.targets.rowRange(0, live.length), K); // x ← (b − u + σy)K
        live = advanceCodes(iterates, live, X, penalty, threshold, tolerance);
      }
    });
    return Y;
  }

  /** Hands `visit` the codes of any number of unit samples, a block at a time. */
  encode(Z: View, visit: (Y: View, first: number) => void): void {
    forEachBlock(Z.rows, (from, to) => visit(this.code(this.correlate(Z.rowRange(from, to))), from));
  }
}

/** Each block of samples, in a scope of its own. */
export function forEachBlock(samples: number, visit: (from: number, to: number) => void): void {
  for (let from = 0; from < samples; from += BLOCK) scoped(() => visit(from, Math.min(from + BLOCK, samples)));
}
