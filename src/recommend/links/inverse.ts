import { LowRankError } from '../../core/errors.js';
import type { Matrix } from '../../core/matrix.js';
import { finite } from '../../core/options.js';
import type { Storable, StoredFields } from '../../core/stored.js';
import { addToDiagonal } from '../../linalg/dense/entrywise.js';
import { fromMatrix } from '../../linalg/dense/transfer.js';
import { cholesky, invertCholesky } from '../../linalg/factor/cholesky.js';
import { allocate, scoped } from '../../wasm/arena.js';
import type { Row } from '../histories.js';
import { packSingles, packWholes, readSingles, readWholes } from '../packing.js';

const LARGEST_CODE = 32_767;

/**
 * K = (G + λI)⁻¹ in 16 bits an entry: K[i, j] = roots[i]·roots[j]·step·codes[i, j] off the diagonal, and roots[i]² on it.
 * Scaled so, the entries are partial correlations, and one step suits them all.
 */
export class Inverse {
  private constructor(
    readonly roots: Float32Array,
    private readonly step: number,
    private readonly codes: Int16Array,
  ) {}

  static of(gram: Matrix, lambda: number): Inverse {
    const n = gram.rows;
    return scoped(() => {
      const G = fromMatrix(gram);
      if (cholesky(addToDiagonal(G, lambda)) < n)
        throw new LowRankError('INVALID_OPTION', `lambda is ${lambda}, too small for these events. Leave it out.`);
      const K = invertCholesky(allocate(n, n), G);
      const roots = Float32Array.from(K.diagonal().read(), Math.sqrt);
      if (!roots.every((root) => root > 0 && Number.isFinite(root)))
        throw new LowRankError(
          'INVALID_OPTION',
          `lambda is ${lambda}, out of all scale with the events. Leave it out.`,
        );
      const correlations = (i: number): Float64Array => {
        const row = K.row(i).read();
        for (let j = 0; j < n; j++) row[j] = j === i ? 0 : row[j] / roots[i] / roots[j];
        return row;
      };
      let largest = Number.MIN_VALUE * LARGEST_CODE;
      for (let i = 0; i < n; i++) for (const entry of correlations(i)) largest = Math.max(largest, Math.abs(entry));
      const step = Math.min(1, largest) / LARGEST_CODE;
      const codes = new Int16Array(n * n);
      for (let i = 0; i < n; i++) {
        const row = correlations(i);
        for (let j = 0; j < i; j++) codes[j * n + i] = codes[i * n + j] = Math.round(row[j] / step);
      }
      return new Inverse(roots, step, codes);
    });
  }

  static read(fields: StoredFields, n: number): Inverse {
    const roots = readSingles(fields, 'roots', n);
    const step = fields.number('step', finite);
    fields.require(
      roots.every((root) => root > 0),
      'roots',
      'above 0',
    );
    fields.require(step > 0 && step < 1, 'step', 'between 0 and 1');
    const folded = readWholes(fields, 'codes', (n * (n - 1)) / 2, 2 * LARGEST_CODE + 2);
    const codes = new Int16Array(n * n);
    for (let i = 0, k = 0; i < n; i++)
      for (let j = 0; j < i; j++, k++) codes[j * n + i] = codes[i * n + j] = (folded[k] >> 1) ^ -(folded[k] & 1);
    return new Inverse(roots, step, codes);
  }

  /** One triangle, with the sign in the lowest bit so that small codes take one byte. */
  fields(): Record<string, Storable> {
    const { roots, step, codes } = this;
    const n = roots.length;
    const folded = new Uint16Array((n * (n - 1)) / 2);
    for (let i = 0, k = 0; i < n; i++)
      for (let p = i * n; p < i * n + i; p++) folded[k++] = (codes[p] << 1) ^ (codes[p] >> 15);
    return { roots: packSingles(roots), step, codes: packWholes(folded) };
  }

  get(i: number, j: number): number {
    const { roots, step, codes } = this;
    return roots[i] * roots[j] * (i === j ? 1 : step * codes[i * roots.length + j]);
  }

  /** out ← r·K, for a sparse row r. Returns `out`. */
  times(out: Float64Array, { items, values }: Row): Float64Array {
    const { roots, step, codes } = this;
    const n = roots.length;
    out.fill(0);
    for (let k = 0; k < items.length; k++) {
      const i = items[k];
      const weight = values[k] * roots[i] * step;
      for (let j = 0, p = i * n; j < n; j++, p++) out[j] += weight * codes[p];
      out[i] += values[k] * roots[i];
    }
    for (let j = 0; j < n; j++) out[j] *= roots[j];
    return out;
  }

  /** r·K·rᵀ */
  square({ items, values }: Row): number {
    const { roots, step, codes } = this;
    const scaled = Float64Array.from(values, (value, k) => value * roots[items[k]]);
    let sum = 0;
    for (let k = 0; k < items.length; k++) {
      const start = items[k] * roots.length;
      let cross = 0;
      for (let l = 0; l < k; l++) cross += scaled[l] * codes[start + items[l]];
      sum += scaled[k] * (scaled[k] + 2 * step * cross);
    }
    return sum;
  }
}
