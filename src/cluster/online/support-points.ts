// Support points (Mak and Joseph, 2018): a few points whose distribution is closest to the data's in energy distance.

import { LowRankError } from '../../core/errors.js';
import { type Convergence, Iteration, type IterationOptions, iterationRules } from '../../core/iteration.js';
import type { Matrix } from '../../core/matrix.js';
import { warn } from '../../core/notices.js';
import { checkOptions, checkValue, count } from '../../core/options.js';
import { Random } from '../../core/random.js';
import { inspectSamples, type Named, namesOf, type SamplesLike } from '../../core/samples.js';
import { copy, gatherRows } from '../../linalg/dense/copy.js';
import { addScaled, fill, mapVector, scale } from '../../linalg/dense/entrywise.js';
import { multiply } from '../../linalg/dense/multiply.js';
import { norm } from '../../linalg/dense/reduce.js';
import { rowSquares, scaleRows, shiftRows } from '../../linalg/dense/rows.js';
import { load, normalize, toMatrix } from '../../linalg/dense/transfer.js';
import { centre, undoStandardization } from '../../stats/standardize.js';
import { allocate, allocateLike, allocateVector, requireRoom, scoped } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import { invertDistances } from './kernels.js';

export interface SupportPointsOptions extends IterationOptions {
  /** How many points to find: at most the number of rows. */
  points: number;
}

export interface SupportPointsResult extends Convergence, Named {
  /** `points` × d, in the units of x. */
  points: Matrix;
}

/** Pairs closer than this, in data of unit scale, count as coincident and are left out. Every point starts on a sample. */
const CLOSEST = 1e-6;
/** Samples per block of distances. */
const BLOCK = 1024;

/**
 * Summarises the rows of `x` by a few points that are spread as the rows are. Unlike k-means centres, they
 * follow the data's density, so they can stand in for it as a sample would.
 *
 * @param x - n × d, one sample per row. Not modified.
 * @throws If a cell is missing or infinite, or there are fewer rows than `points`.
 * @example
 * const line = Array.from({ length: 101 }, (_, i) => [i]);
 * supportPoints(line, { points: 2 }).points.rows; // 2
 */
export function supportPoints(x: SamplesLike, options: SupportPointsOptions): SupportPointsResult {
  checkOptions(options, { points: count, ...iterationRules }, 'supportPoints');
  checkValue(options?.points, count, 'points', 'supportPoints');
  const source = inspectSamples(x, 'x');
  const { rows, cols } = source;
  const { points } = options;
  if (points > rows)
    throw new LowRankError('INVALID_OPTION', `points is ${points}, but x has ${rows} rows. Ask for at most ${rows}.`);
  requireRoom(rows * (cols + 1) + points * (3 * cols + points + BLOCK));

  return scoped(() => {
    const Z = load(source);
    const unit = normalize(Z);
    const origin = centre(Z);
    const radius = norm(Z) / Math.sqrt(rows) || 1;
    scale(Z, 1 / radius);
    const D = gatherRows(allocate(points, cols), Z, new Random(options.seed).sample(rows, points));
    const loop = new Iteration('support points', options, { tolerance: 1e-3, maxIterations: 500 });
    descendEnergy(D, Z, fill(allocateVector(rows), 1 / rows), loop);
    undoStandardization(D, { ...origin, divisors: new Float64Array(cols).fill(radius) });
    return { points: toMatrix(D, unit), ...namesOf(source), ...warn(loop.outcome(), ...source.notices) };
  });
}

/**
 * Moves the points D to lower 2 mean|z − d| − mean|d − d′|, by the convex-concave procedure:
 *
 *   dᵢ ← [ Σₗ wₗ zₗ / |dᵢ − zₗ| + (1/m) Σⱼ (dᵢ − dⱼ) / |dᵢ − dⱼ| ] / Σₗ wₗ / |dᵢ − zₗ|
 *
 * The samples Z are of unit scale, and their `weights` sum to 1.
 */
export function descendEnergy(D: View, Z: View, weights: View, loop: Iteration): void {
  const m = D.rows;
  scoped(() => {
    const [moved, pushed] = [allocateLike(D), allocateLike(D)];
    const [pull, push, ones] = [allocateVector(m), allocateVector(m), fill(allocateVector(m), 1)];
    const size = Math.sqrt(m / Z.rows) * norm(Z) || 1;
    let step: number;
    do {
      // moved ← the numerator less pull·D, so that a point which coincides with every sample stays where it is.
      scoped(() => {
        const apart = inverseDistances(D, D);
        scaleRows(copy(moved, D), multiply(push.T, apart, ones.T, 1 / m));
        multiply(moved, apart, D, -1 / m, 1);
      });
      fill(pull, 0);
      for (let from = 0; from < Z.rows; from += BLOCK) {
        const to = Math.min(from + BLOCK, Z.rows);
        scoped(() => {
          const near = inverseDistances(D, Z.rowRange(from, to));
          multiply(pull.T, near, weights.slice(from, to).T, 1, 1);
          multiply(moved, scaleRows(near.T, weights.slice(from, to)).T, Z.rowRange(from, to), 1, 1);
        });
      }
      addScaled(moved, -1, scaleRows(copy(pushed, D), pull));
      scaleRows(
        moved,
        mapVector(pull, (sum) => (sum > 0 ? 1 / sum : 0)),
      );
      addScaled(D, 1, moved);
      step = norm(moved) / size;
    } while (loop.continues(step));
  });
}

/** 1 / |aᵢ − bⱼ| for each pair of rows, with 0 for those that coincide. */
function inverseDistances(A: View, B: View): View {
  const squares = multiply(allocate(A.rows, B.rows), A, B.T, -2);
  shiftRows(squares, 1, rowSquares(allocateVector(A.rows), A));
  shiftRows(squares.T, 1, rowSquares(allocateVector(B.rows), B));
  return invertDistances(squares, CLOSEST);
}
