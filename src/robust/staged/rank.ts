// How the staged solver decides its rank, and whether to trust it.

import type { Random } from '../../core/random.js';
import { clone, copy } from '../../linalg/dense/copy.js';
import { mapVector } from '../../linalg/dense/entrywise.js';
import { fillGaussian } from '../../linalg/dense/gaussian.js';
import { multiply } from '../../linalg/dense/multiply.js';
import { maxAbs, norm, sumAbs } from '../../linalg/dense/reduce.js';
import { rowNorms, rowSquares, scaleRows } from '../../linalg/dense/rows.js';
import { svd } from '../../linalg/factor/svd.js';
import { multiplySingles } from '../../linalg/narrow/multiply.js';
import { NearLowRank } from '../../linalg/narrow/near-low-rank.js';
import { multiplyThinSingles } from '../../linalg/narrow/thin.js';
import { gramSvd, refineSubspace } from '../../linalg/spectral/partial-svd.js';
import { allocateColumns, allocateVector, scoped } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';

const FIRST_WIDTH = 16;
const POWER_STEPS = 3;
const LEAKAGE = 2;

/**
 * Looks in a clipped residual C, which is destroyed, for directions outside the factors U and V.
 * One counts if its singular value exceeds both the edge of the noise and half the largest; a first one always counts.
 * Writes as many right vectors as fit into `out`, and returns how many there are, or more than fit.
 */
export function findNewDirections(out: View, C: View, U: View, V: View, random: Random): number {
  return scoped(() => {
    const d = C.cols;
    const longestRow = (x: View): number => Math.sqrt(maxAbs(rowSquares(allocateVector(x.rows), x)));
    // In short rows each error leaks into its neighbours' residuals, which lifts the edge by about rank / d.
    const edge = (longestRow(C) + longestRow(C.T)) * (1 + (LEAKAGE * V.cols) / d);
    const outside = NearLowRank.rounded(C);
    projectOut(outside, V); // C ← C(I − VVᵀ)
    projectOut(outside.T, U); // C ← (I − UUᵀ)C

    const [values, vectors] = [allocateVector(d), allocateColumns(d, d)];
    for (let width = FIRST_WIDTH, known = 0; ; known = width, width *= 2) {
      const exact = 6 * width >= d;
      const s = values.slice(0, exact ? Math.min(out.cols + 1, d) : width);
      if (exact) gramSvd(outside, s, vectors.colRange(0, out.cols));
      else {
        fillGaussian(vectors.colRange(known, width), random);
        refineSubspace(vectors.colRange(0, width), s, outside, POWER_STEPS);
      }
      const least = Math.max(edge, s.at(0) / 2);
      const found = Math.max(s.read().filter((value) => value > least).length, V.cols === 0 ? 1 : 0);
      if (!exact && found > width - 4 && found <= out.cols) continue;
      const kept = Math.min(found, out.cols);
      copy(out.colRange(0, kept), vectors.colRange(0, kept));
      return found;
    }
  });
}

/** C ← C(I − VVᵀ), for a C that is all in singles. */
function projectOut({ rest }: NearLowRank, V: View): void {
  if (V.cols === 0) return;
  scoped(() => multiplySingles(rest, multiplyThinSingles(allocateColumns(rest.rows, V.cols), rest, V), V.T, -1, 1));
}

/**
 * For L = U·Bᵀ: its smallest singular value, and the least cover of its singular pairs.
 * A pair that is flat on an a × b block and 0 elsewhere covers ab / (nd).
 */
export function inspectFit(U: View, B: View): { weakest: number; cover: number } {
  return scoped(() => {
    const rank = U.cols;
    const [s, right, rotation] = [allocateVector(rank), allocateColumns(B.rows, rank), allocateColumns(rank, rank)];
    svd(B, s, right, rotation);
    const left = multiply(allocateColumns(U.rows, rank), U, rotation);
    const [down, across] = [coversOf(left, s), coversOf(right, s)];
    return { weakest: s.at(rank - 1), cover: Math.min(...down.map((share, k) => share * across[k])) };
  });
}

/**
 * ‖u‖₁² / (n‖u‖²) for each singular vector u. Lines of L that are longer than average count as if they were average:
 * a few large samples dominate every component, and are no patch for that. Destroys `vectors`.
 */
function coversOf(vectors: View, s: View): number[] {
  const lengths = rowNorms(allocateVector(vectors.rows), scaleRows(clone(vectors).T, s).T);
  const average = sumAbs(lengths) / lengths.size;
  scaleRows(
    vectors,
    mapVector(lengths, (length) => (length > average ? average / length : 1)),
  );
  return Array.from({ length: vectors.cols }, (_, k) => {
    const share = sumAbs(vectors.col(k)) / norm(vectors.col(k));
    return (share * share) / vectors.rows;
  });
}
