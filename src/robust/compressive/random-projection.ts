// A random subspace would take (rows·cols)² numbers to hold. This one takes a few per cell: the cells are shuffled, given
// random signs and mixed by Walsh–Hadamard transforms, and a random share of the results is kept. Its rows are orthonormal.

import { LowRankError } from '../../core/errors.js';
import type { MatrixLike } from '../../core/input.js';
import type { Matrix } from '../../core/matrix.js';
import { checkOptions, checkValue, count, integer } from '../../core/options.js';
import { Random } from '../../core/random.js';
import { type ModelKind, type StoredModel, store } from '../../core/stored.js';
import { copy, gatherRows } from '../../linalg/dense/copy.js';
import { fill, hadamard } from '../../linalg/dense/entrywise.js';
import { normalize, toMatrix, toValues } from '../../linalg/dense/transfer.js';
import { walshHadamard } from '../../linalg/dense/walsh.js';
import { allocate, allocateIndices, allocateVector, requireRoom, scoped, vectorOf } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import { loadMeasurements, loadShaped, type MeasurementOperator, type Measuring } from './operator.js';

export interface RandomProjectionOptions {
  /** The same seed gives the same projection, on every runtime and in every release. Default 0. */
  seed?: number;
}

export interface RandomProjection extends MeasurementOperator {
  format: 'random-projection';
  /** How many numbers `forward` gives. */
  readonly measurements: number;
  readonly seed: number;
  readonly norm: 1;
  forward(x: MatrixLike): Float64Array;
  adjoint(y: ArrayLike<number>): Matrix;
  /** The four numbers that define it, for `loadModel`. */
  toJSON(): StoredModel<'random-projection'>;
}

interface Draws {
  /** The number of results that are kept. */
  length: number;
  shuffle: Int32Array;
  signs: Float64Array[];
  /** A permutation, of which the first entries are the results that are kept. */
  picks: Int32Array;
}

const drawsOf = new WeakMap<MeasurementOperator, () => Draws>();

/**
 * An operator that takes `measurements` random, orthonormal measurements of a matrix, in O(n log n) for n cells.
 *
 * @throws If a size is not a whole number, or there are more measurements than cells.
 * @example
 * randomProjection(2, 3, 4).forward([[1, 2, 3], [4, 5, 6]]).length; // 4
 */
export function randomProjection(
  rows: number,
  cols: number,
  measurements: number,
  options: RandomProjectionOptions = {},
): RandomProjection {
  for (const [name, size] of Object.entries({ rows, cols, measurements }))
    checkValue(size, count, name, 'randomProjection');
  checkOptions(options, { seed: integer }, 'randomProjection');
  if (measurements > rows * cols) {
    throw new LowRankError(
      'INVALID_OPTION',
      `measurements is ${measurements}, but a ${rows} × ${cols} matrix has only ${rows * cols} cells.`,
    );
  }
  requireRoom(7 * rows * cols);
  const fields = { rows, cols, measurements, seed: options.seed ?? 0 };
  let drawn: Draws | undefined;
  const draws = (): Draws => (drawn ??= draw(rows * cols, measurements, fields.seed));

  const projection: RandomProjection = {
    format: 'random-projection',
    ...fields,
    norm: 1,
    forward: (x) =>
      scoped(() => {
        const X = loadShaped(x, 'x', fields);
        const unit = normalize(X);
        return toValues(loadDraws(draws()).forward(allocateVector(measurements), X), unit);
      }),
    adjoint: (values) =>
      scoped(() => {
        const y = loadMeasurements(values, 'y', measurements);
        const unit = normalize(y);
        return toMatrix(loadDraws(draws()).adjoint(allocate(rows, cols), y), unit);
      }),
    toJSON: () => store(storedProjection, fields),
  };
  drawsOf.set(projection, draws);
  return projection;
}

export const storedProjection: ModelKind<'random-projection', RandomProjection> = {
  format: 'random-projection',
  version: 1,
  read(fields) {
    const [rows, cols, measurements] = ['rows', 'cols', 'measurements'].map((key) => fields.number(key, count));
    fields.require(measurements <= rows * cols, 'measurements', `at most ${rows * cols}`);
    return randomProjection(rows, cols, measurements, { seed: fields.number('seed', integer) });
  },
};

/** For an operator that `randomProjection` made: the same map with no copy in or out of Wasm memory. */
export function loadProjection(operator: MeasurementOperator): Measuring | undefined {
  const draws = drawsOf.get(operator);
  return draws && loadDraws(draws());
}

function draw(cells: number, length: number, seed: number): Draws {
  const random = new Random(seed);
  const signs = [0, 1].map(() => new Float64Array(cells).map(() => 2 * random.integer(2) - 1));
  return { length, signs, shuffle: random.permutation(cells), picks: random.permutation(cells) };
}

function loadDraws(draws: Draws): Measuring {
  const n = draws.shuffle.length;
  const orders = [draws.shuffle, draws.picks, inverse(draws.shuffle), inverse(draws.picks)];
  const [shuffle, picks, unshuffle, unpick] = orders.map((order) => allocateIndices(n).write(order));
  const [first, second] = draws.signs.map(vectorOf);
  const [z, padded] = [allocateVector(n), allocateVector(n)];
  // The transform needs a power of two. Two such runs, one from each end, cover every length.
  const run = 1 << (31 - Math.clz32(n));
  const [head, tail] = [z.slice(0, run), z.slice(n - run)];
  const flat = (X: View): View => X.reshape(n, 1);

  return {
    length: draws.length,
    forward(out, X) {
      hadamard(z, gatherRows(z.T, flat(X), shuffle).T, first);
      walshHadamard(head);
      hadamard(z, z, second);
      walshHadamard(tail);
      return gatherRows(out.T, z.T, picks.slice(0, out.size)).T;
    },
    adjoint(out, y) {
      copy(fill(padded, 0).slice(0, y.size), y);
      gatherRows(z.T, padded.T, unpick);
      walshHadamard(tail);
      hadamard(z, z, second);
      walshHadamard(head);
      gatherRows(flat(out), hadamard(z, z, first).T, unshuffle);
      return out;
    },
  };
}

function inverse(order: Int32Array): Int32Array {
  const places = new Int32Array(order.length);
  for (let k = 0; k < order.length; k++) places[order[k]] = k;
  return places;
}
