// What the sparse graphs share: the problem of coding samples with each other, and the forms that the codes take.

import { SparseMatrix } from '../../core/sparse-matrix.js';
import { type Code, type CodingProblem, packCodes } from '../../linalg/coding/codes.js';
import type { Dictionary } from '../../linalg/coding/dictionary.js';
import { gram, multiply } from '../../linalg/dense/multiply.js';
import { maxAbs } from '../../linalg/dense/reduce.js';
import { allocate, scoped } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import { gramMemory } from '../samples.js';

/** Rows of the Gram matrix that are formed at a time, where it is not kept. */
const BLOCK = 64;

/** A bound on the doubles that coding with `sampleDictionary` takes: the Gram matrix, or a block of scans. */
export function codingMemory(samples: number): number {
  return gramMemory(samples) + 100 * samples;
}

/** The samples, with their Gram matrix whatever its size. */
export function withGram(X: View): Required<Dictionary> {
  return { atoms: X, gram: gram(allocate(X.rows, X.rows), X) };
}

export function splitCodes({ rows, indptr, indices, data }: SparseMatrix): Code[] {
  return Array.from({ length: rows }, (_, i) => {
    const code: Code = { support: [], values: [] };
    for (let k = indptr[i]; k < indptr[i + 1]; k++) {
      code.support.push(indices[k]);
      code.values.push(data[k]);
    }
    return code;
  });
}

export function joinCodes(codes: Code[]): SparseMatrix {
  const { lengths, indices, data } = packCodes(codes);
  const indptr = new Int32Array(codes.length + 1);
  for (let i = 0; i < codes.length; i++) indptr[i + 1] = indptr[i] + lengths[i];
  return new SparseMatrix(codes.length, codes.length, indptr, indices, data);
}

/** The atoms as signals: each codes itself with the others. */
export function selfExpression(dictionary: Dictionary): CodingProblem {
  const { atoms, gram } = dictionary;
  const excluded = Int32Array.from({ length: atoms.rows }, (_, i) => i);
  return { dictionary, signals: atoms, correlations: gram, excluded };
}

/** For each sample, its largest product with another, in magnitude. */
export function peakCorrelations({ atoms, gram }: Dictionary): Float64Array {
  const n = atoms.rows;
  const peaks = new Float64Array(n);
  for (let from = 0; from < n; from += BLOCK) {
    const to = Math.min(from + BLOCK, n);
    scoped(() => {
      const products = gram?.rowRange(from, to) ?? multiply(allocate(to - from, n), atoms.rowRange(from, to), atoms.T);
      for (let i = from; i < to; i++) {
        const row = products.row(i - from);
        peaks[i] = Math.max(maxAbs(row.colRange(0, i)), maxAbs(row.colRange(i + 1)));
      }
    });
  }
  return peaks;
}
