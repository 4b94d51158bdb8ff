import { allocate, allocateIndices, allocateVector } from '../../wasm/arena.js';
import { kernels } from '../../wasm/engine.js';
import type { Indices, View } from '../../wasm/view.js';
import { packRows } from '../dense/copy.js';
import { mapVector } from '../dense/entrywise.js';
import { vectorAddress } from '../dense/layout.js';
import { gram } from '../dense/multiply.js';
import { rowSquares } from '../dense/rows.js';

/** Atoms to code with. It is plain data, so a `Task` can carry it. */
export interface Dictionary {
  /** An atom per row, with contiguous rows. */
  readonly atoms: View;
  /** atoms·atomsᵀ, with contiguous rows. Without it, each step multiplies a block of residuals by the atoms. */
  readonly gram?: View;
}

/** A Gram matrix of this order takes 128 MiB. */
export const MAX_GRAM_ORDER = 4096;

/** Forms the Gram matrix if it fits, and costs less than the `scans` products of a residual with the atoms that it saves. */
export function prepareDictionary(atoms: View, scans: number): Dictionary {
  const n = atoms.rows;
  return {
    atoms: packRows(atoms),
    gram: n <= Math.min(MAX_GRAM_ORDER, 2 * scans) ? gram(allocate(n, n), atoms) : undefined,
  };
}

/** Finds the atoms that correlate best with a residual, whatever their lengths. */
export class AtomRanking {
  /** 1/√(‖atom‖² + ridge), or 0 for an atom of zeros. */
  readonly weights: View;
  /** The outcome of the last `rank`, best first. */
  readonly picks: Indices;
  readonly scores: View;

  constructor({ atoms, gram }: Dictionary, ridge = 0, capacity = 1) {
    const squares = allocateVector(atoms.rows);
    if (gram) mapVector(squares, (_, j) => gram.get(j, j));
    else rowSquares(squares, atoms);
    this.weights = mapVector(squares, (square) => (square > 0 ? 1 / Math.sqrt(square + ridge) : 0));
    this.picks = allocateIndices(capacity);
    this.scores = allocateVector(capacity);
  }

  /** Picks up to `most` atoms whose (|correlation| − penalty)·weight exceeds `floor`, and returns their number. */
  rank(correlations: View, penalty: number, floor: number, most = 1): number {
    const { weights, picks, scores } = this;
    // biome-ignore format: inputs, then outputs
    return kernels().strongestAtoms(
      weights.size, vectorAddress(correlations, weights.size), weights.address, penalty, floor,
      Math.min(most, picks.length), picks.address, scores.address,
    );
  }
}
