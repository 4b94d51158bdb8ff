// fitRecommender on ten million events with planted tastes: memory, growth, the speed of one list, and its quality.

import { fitRecommender, Matrix, type Recommender, SparseMatrix } from 'lowrank';
import { truncatedSvd } from 'lowrank/linalg';
import { cpuClock, printTable } from '../support/measure.js';
import { GENRES, plantedTastes, type Tastes } from '../support/tastes.js';

const [USERS, ITEMS, EVENTS] = [200_000, 50_000, 10_000_000];
const COUNT = 10;

function timed<Result>(work: () => Result): [Result, number] {
  const clock = cpuClock();
  return [work(), clock()];
}

function ndcg({ future }: Tastes, listFor: (user: number) => number[]): number {
  const gain = (hits: boolean[]): number => hits.reduce((sum, hit, k) => sum + Number(hit) / Math.log2(k + 2), 0);
  const gains = future.flatMap((wanted, user) =>
    wanted.size > 0 ? gain(listFor(user).map((item) => wanted.has(item))) / gain(Array(wanted.size).fill(true)) : [],
  );
  return gains.reduce((sum, value) => sum + value) / gains.length;
}

const ownedBy = (X: SparseMatrix, user: number): Int32Array => X.indices.subarray(X.indptr[user], X.indptr[user + 1]);

function bestNew(X: SparseMatrix, user: number, scores: Float64Array): number[] {
  for (const item of ownedBy(X, user)) scores[item] = Number.NEGATIVE_INFINITY;
  const best: number[] = [];
  for (let item = 0; item < scores.length; item++) {
    if (best.length === COUNT && scores[item] <= scores[best[COUNT - 1]]) continue;
    best.splice(best.findLastIndex((other) => scores[other] >= scores[item]) + 1, 0, item);
    best.length = Math.min(best.length, COUNT);
  }
  return best;
}

/** One pass over factors that are held as doubles, `width` to a row. */
function pass(factors: Float64Array, width: number, taste: Float64Array): Float64Array {
  const scores = new Float64Array(factors.length / width);
  for (let item = 0; item < scores.length; item++) {
    let sum = 0;
    for (let c = 0; c < taste.length; c++) sum += factors[item * width + c] * taste[c];
    scores[item] = sum;
  }
  return scores;
}

function bySvd(X: SparseMatrix, V: Matrix, rank: number, user: number): number[] {
  const taste = new Float64Array(rank);
  for (const item of ownedBy(X, user)) for (let c = 0; c < rank; c++) taste[c] += V.get(item, c);
  return bestNew(X, user, pass(V.data, V.cols, taste));
}

function serving(model: Recommender): Record<string, number> {
  const [rank, calls] = [model.rank as number, 500];
  const [factors, taste] = [new Float64Array(ITEMS * rank).fill(1), new Float64Array(rank).fill(1)];
  const each = (call: (k: number) => ArrayLike<unknown>): number =>
    (1000 * timed(() => Array.from({ length: calls }, (_, k) => call(k).length))[1]) / calls;
  const [list, onePass] = [each((user) => model.recommend(user)), each(() => pass(factors, rank, taste))];
  return { factors: rank, 'recommend, ms': list, 'a pass over them, ms': onePass, ratio: list / onePass };
}

const small = plantedTastes(USERS / 10, ITEMS / 10, EVENTS / 10);
const [, before] = timed(() => fitRecommender(small.events));
const tastes = plantedTastes(USERS, ITEMS, EVENTS);
const [model, after] = timed(() => fitRecommender(tastes.events));
printTable([
  {
    'fit, CPU s': after,
    'a tenth of it': before,
    ratio: after / before,
    'peak of the process, MiB': process.resourceUsage().maxRSS / 1024,
    'stored, MB': JSON.stringify(model).length / 1e6,
  },
]);
const ours = ndcg(tastes, (user) => model.recommend(user).map(({ item }) => item as number));
printTable([serving(model)]);

const { user: row, item: col } = tastes.events;
const X = SparseMatrix.fromTriplets(USERS, ITEMS, { row, col, data: new Float64Array(EVENTS) });
X.data.fill(1);
const popularity = new Float64Array(ITEMS);
for (const item of X.indices) popularity[item]++;
const { vt } = truncatedSvd(X, { rank: GENRES + 8, tolerance: 1e-2 });
const v = Matrix.from({ data: vt.data, shape: [vt.cols, vt.rows], stride: [1, vt.cols] });
printTable([
  { method: 'fitRecommender', 'NDCG@10': ours },
  { method: 'most popular', 'NDCG@10': ndcg(tastes, (user) => bestNew(X, user, popularity.slice())) },
  ...[GENRES - 8, GENRES, GENRES + 8].map((rank) => ({
    method: `truncated SVD, rank ${rank}`,
    'NDCG@10': ndcg(tastes, (user) => bySvd(X, v, rank, user)),
  })),
]);
