import { type CompletionModel, completeMatrix, Matrix, SparseMatrix } from 'lowrank';
import { readMatrix } from 'lowrank/io';
import type { DataFolder } from '../data-folder.js';
import type { Paper } from '../paper.js';
import { corrupt, mean, randomLowRank, relativeError } from '../protocol.js';

export const MOVIELENS = 'MovieLens latest-small, with every tenth line of the file held back; predictions not clipped';

/** The RMSE of a model under the MOVIELENS protocol. Films with no rating left are scored too. */
export function ratingsError(data: DataFolder, train: (known: SparseMatrix) => CompletionModel): number {
  const columns = ['userId', 'movieId', 'rating'];
  const lines = readMatrix(data.bytes('movielens-small/ratings.csv'), { format: 'csv', columns }).matrix.toArray();
  const [users, films] = [0, 1].map(
    (field) => new Map([...new Set(lines.map((line) => line[field]))].map((id, k) => [id, k])),
  );
  const entries = lines.map(([user, film, rating]) => [users.get(user) ?? -1, films.get(film) ?? -1, rating]);
  const model = train(
    SparseMatrix.fromTriplets(
      users.size,
      films.size,
      entries.filter((_, k) => k % 10 !== 9),
    ),
  );
  const heldBack = entries.filter((_, k) => k % 10 === 9);
  return Math.sqrt(mean(heldBack.map(([user, film, rating]) => (model.predict(user, film) - rating) ** 2)));
}

/** Hides a fifth of the cells of the complete rows. */
function tableError(table: Matrix): number {
  const rows = table.toArray().filter((row) => row.every(Number.isFinite));
  const variances = rows[0].map((_, j) => {
    const centre = mean(rows.map((row) => row[j]));
    return mean(rows.map((row) => (row[j] - centre) ** 2));
  });
  const truth = Matrix.from(rows);
  const x = corrupt(truth, 0.2, () => Number.NaN);
  const squares = completeMatrix(x).completed.data.map(
    (value, k) => (value - truth.data[k]) ** 2 / variances[k % x.cols],
  );
  return Math.sqrt(mean(squares.filter((_, k) => Number.isNaN(x.data[k]))));
}

const IN_DEVIATIONS = 'RMSE in deviations of the column; the means give 1';

export default {
  citation: "Completion on defaults: this project's own combination",
  method: 'completeMatrix(x)',
  experiments: [
    {
      protocol: '200 × 200, rank 20, normal factors; 50% missing',
      measure: 'relative error',
      run() {
        const truth = randomLowRank(200, 200, 20);
        return relativeError(completeMatrix(corrupt(truth, 0.5, () => Number.NaN)).completed, truth);
      },
    },
    {
      protocol: 'Mice protein levels, the complete rows; 20% hidden',
      measure: IN_DEVIATIONS,
      run: (data) => tableError(data.table('Data_Cortex_Nuclear.csv').matrix),
    },
    {
      protocol: 'Wisconsin breast cancer; 20% hidden',
      measure: IN_DEVIATIONS,
      run: (data) => tableError(data.matrix('uci-breast')),
    },
    { protocol: MOVIELENS, measure: 'RMSE', run: (data) => ratingsError(data, completeMatrix) },
  ],
} satisfies Paper;
