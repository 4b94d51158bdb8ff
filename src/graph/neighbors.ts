import { SparseMatrix } from '../core/sparse-matrix.js';
import { AtomRanking } from '../linalg/coding/dictionary.js';
import { clone } from '../linalg/dense/copy.js';
import { combine, fill, mapVector } from '../linalg/dense/entrywise.js';
import { multiply } from '../linalg/dense/multiply.js';
import { maxAbs, norm } from '../linalg/dense/reduce.js';
import { rowSquares } from '../linalg/dense/rows.js';
import { centre } from '../stats/standardize.js';
import { allocate, allocateVector, scoped } from '../wasm/arena.js';
import type { View } from '../wasm/view.js';

/** Rows whose products with all the others are held at a time. */
const BLOCK = 256;
/** Samples that vary by less than this share of their length are centred, or their distances would cancel. */
const LEAST_SPREAD = 1e-2;

/**
 * The graph of Nie, Wang, Jordan and Huang (2016). A sample's m nearest others share a weight of 1, in proportion to how
 * much smaller their squared distances are than the next one's. Every row stores m entries. Pass X·Xᵀ if it is at hand.
 */
export function adaptiveNeighbors(samples: View, m: number, sampleProducts?: View): SparseMatrix {
  const n = samples.rows;
  const [indices, weights] = [new Int32Array(n * m), new Float64Array(n * m)];
  scoped(() => {
    const centred = clone(samples);
    centre(centred);
    const [X, products] =
      norm(centred) > LEAST_SPREAD * norm(samples) ? [samples, sampleProducts] : [centred, undefined];
    const ranking = new AtomRanking({ atoms: X }, 0, m + 1);
    fill(ranking.weights, 1);
    // The ranking goes by magnitude. With this offset, xᵢ·xⱼ − ‖xⱼ‖²/2 is positive and still falls with the distance.
    const squares = rowSquares(allocateVector(n), X);
    const offset = 2 * maxAbs(squares) || 1;
    const offsets = mapVector(squares, (square) => offset - square / 2);
    const [closeness, buffer] = [allocateVector(n), allocate(products ? 0 : Math.min(BLOCK, n), n)];
    for (let top = 0; top < n; top += BLOCK) {
      const end = Math.min(top + BLOCK, n);
      const block = products?.rowRange(top, end) ?? multiply(buffer.rowRange(0, end - top), X.rowRange(top, end), X.T);
      for (let i = top; i < end; i++) {
        combine(closeness, 1, block.row(i - top), 1, offsets).put(i, 0);
        const excluded = ranking.scores.at(ranking.rank(closeness, 0, 0, m + 1) - 1);
        // The rounding of a score is added, so that samples at equal distances share alike.
        const leads = Array.from({ length: m }, (_, p) => ranking.scores.at(p) - excluded + Number.EPSILON * offset);
        const total = leads.reduce((sum, lead) => sum + lead);
        const picks = ranking.picks.read();
        for (const [place, p] of [...leads.keys()].sort((a, b) => picks[a] - picks[b]).entries()) {
          indices[i * m + place] = picks[p];
          weights[i * m + place] = leads[p] / total;
        }
      }
    }
  });
  return new SparseMatrix(
    n,
    n,
    Int32Array.from({ length: n + 1 }, (_, i) => i * m),
    indices,
    weights,
  );
}
