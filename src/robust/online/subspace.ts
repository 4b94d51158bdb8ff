// What a stream has learnt to be normal: x = offset + Uᵀw + noise, with w ~ N(0, I) and a deviation for each column.
// It is factor analysis by online EM, in the manner of recursive least-squares tracking (Yang, 1995) and of GRASTA (He,
// Balzano and Szlam, 2012). Three things look after themselves: the memory, the rank, and the basis in which w is white.

import { Matrix } from '../../core/matrix.js';
import { multiply } from '../../linalg/dense/multiply.js';
import { fromMatrix } from '../../linalg/dense/transfer.js';
import { cholesky } from '../../linalg/factor/cholesky.js';
import { allocate, scoped } from '../../wasm/arena.js';

/** The rows of `Subspace.noise`. */
export const [DEVIATION, FLOOR, SEEN, CANDIDATE] = [0, 1, 2, 3];

export interface Subspace {
  /** The model works on x / scale − centre. */
  centre: Float64Array;
  scale: Float64Array;
  noise: Matrix;
  /** The offset, and then a row for each component. */
  basis: Matrix;
  /** The recent steps of the basis. */
  trend: Matrix;
  /** The sums of w and of w·wᵀ over the `summed` rows since the basis was last whitened. */
  sums: Float64Array;
  summed: number;
  /** How many rows it has learnt from. */
  age: number;
  /** About how many of them it remembers. */
  memory: number;
  /** The mean square of how far a step goes with the trend. */
  agreement: number;
  /** The mean square of the scores along the candidate. Noise gives about 1. */
  energy: number;
}

/** What a row's step says about the model as a whole. */
export interface Lesson {
  agreement: number;
  energy: number;
}

export const MEMORY = { least: 25, first: 100, most: 5000 };
/** The share by which one row changes the memory. It can halve within a hundred rows. */
const MEMORY_STEP = 0.02;
/** The rows over which the two mean squares are taken. */
export const TALLIED_ROWS = 100;
/** Two columns that check only each other have the same score, and so an energy of 2. */
const ENERGY_OF_A_COMPONENT = 2.5;
const WHITENED_EVERY = 50;
/** The spread of w is remembered far longer than the basis: a direction that rests for a while must not be forgotten. */
const SPREAD_ROWS = 2000;
const LARGEST_FIRST_STEP = 0.1;

export const rankOf = ({ basis }: Subspace): number => basis.rows - 1;

/** Steps that keep going one way show a model that lags, and steps that undo each other one that chases noise. */
export function adaptMemory(model: Subspace, { agreement }: Lesson): void {
  model.agreement += (agreement * agreement - model.agreement) / Math.min(model.age, TALLIED_ROWS);
  if (model.agreement === 0) return;
  const memory = model.memory * (1 - (MEMORY_STEP * agreement) / Math.sqrt(model.agreement));
  model.memory = Math.max(MEMORY.least, Math.min(memory, MEMORY.most));
}

/** The candidate joins the basis once the scores vary along it far more than noise does. */
export function growRank(model: Subspace, { energy }: Lesson, mostRank: number): void {
  const { noise, basis, trend, sums, summed } = model;
  const [rank, d] = [rankOf(model), basis.cols];
  model.energy += (energy - model.energy) / TALLIED_ROWS;
  if (rank >= mostRank || model.energy < (ENERGY_OF_A_COMPONENT * d) / (d - rank)) return;

  whiten(model, sums, summed);
  const [deviation, seen, candidate] = [DEVIATION, SEEN, CANDIDATE].map((k) => noise.row(k));
  [model.basis, model.trend] = [basis, trend].map((old) => {
    const taller = new Matrix(rank + 2, d);
    taller.data.set(old.data);
    return taller;
  });
  model.basis.row(rank + 1).set(candidate.map((share, j) => share * deviation[j] * Math.sqrt(model.energy - 1)));
  for (let j = 0; j < d; j++) seen[j] = Math.min(seen[j], MEMORY.least);
  Object.assign(model, { sums: new Float64Array((rank + 1) * (rank + 2)), energy: 1 });
}

/** Takes in a row's w and E[w·wᵀ], and now and then whitens. */
export function addMoments(model: Subspace, moments: Float64Array): void {
  const { sums } = model;
  for (let k = 0; k < sums.length; k++) sums[k] += moments[k];
  if (++model.summed >= WHITENED_EVERY) whiten(model, sums, model.summed);
}

/** Changes the basis, and no fit, so that w again has mean 0 and covariance I. */
function whiten(model: Subspace, sums: Float64Array, summed: number): void {
  const rank = rankOf(model);
  const rows = Math.max(Math.min(model.age, SPREAD_ROWS), summed + 1);
  scoped(() => {
    // The moments of (1, w). Their Cholesky factor holds the mean of w, and a root of its covariance.
    const L = allocate(rank + 1, rank + 1);
    for (let k = 0; k <= rank; k++) {
      for (let l = 0; l <= rank; l++) {
        const sum = k + l === 0 ? summed : k * l === 0 ? sums[k + l - 1] : sums[k * rank + l - 1];
        L.set(k, l, (sum + (k === l ? rows - summed : 0)) / rows);
      }
    }
    if (cholesky(L) <= rank) return;
    for (const matrix of [model.basis, model.trend]) {
      const old = fromMatrix(matrix);
      matrix.data.set(multiply(allocate(old.rows, old.cols), L.T, old).read());
    }
  });
  sums.fill(0);
  model.summed = 0;
}

/** Makes a column learn as if it were new, from a deviation of `doubt`, unless that is about what it has. */
export function loosenColumn({ noise }: Subspace, column: number, doubt: number): void {
  if (doubt < 1.5 * noise.get(DEVIATION, column)) return;
  noise.row(DEVIATION)[column] = doubt;
  noise.row(SEEN)[column] = 0;
}

/** A column that has been constant makes its first move. If that is small beside its value, it is the step of its readings. */
export function learnStep(model: Subspace, column: number, move: number): void {
  if (!(move < LARGEST_FIRST_STEP && move / 2 > model.noise.get(FLOOR, column))) return;
  model.noise.row(FLOOR)[column] = move / 2;
  model.noise.row(DEVIATION)[column] = Math.max(move, model.noise.get(DEVIATION, column));
  model.noise.row(SEEN)[column] = 0;
}
