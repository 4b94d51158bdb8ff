import { contrastivePca, kMeans, type Matrix, pca, type SparseMatrix } from 'lowrank';
import { counts } from '../peers/inputs.js';
import { cpuClock, peakMemory, printTable } from '../support/measure.js';

const [x, background] = [counts(50_000, 30_000, 60), counts(20_000, 30_000, 60, 8, 7)];
const RANK = 10;

/** Each gives its inputs and its results. */
const CALLS: Record<string, () => (Matrix | SparseMatrix)[]> = {
  pca: () => [x, ...matricesOf(pca(x, { rank: RANK }))],
  kMeans: () => [x, kMeans(x, { clusters: 12, restarts: 3 }).centroids],
  uca: () => [x, background, ...matricesOf(contrastivePca(x, background))],
  cpca: () => [x, background, ...matricesOf(contrastivePca(x, background, { alpha: 2 }))],
  'cpca++': () => [x, background, ...matricesOf(contrastivePca(x, background, { method: 'cpca++' }))],
};

function matricesOf({ scores, components }: { scores: Matrix; components: Matrix }): Matrix[] {
  return [scores, components];
}

const peaks = Object.entries(CALLS).map(([name, call]) => peakMemory(name, call));
console.log(`50,000 × 30,000 with ${x.data.length} entries, and a background of 20,000 rows.`);
printTable(
  Object.entries(CALLS).map(([name, call], k) => {
    const clock = cpuClock();
    const bytes = call().reduce((sum, matrix) => sum + ('indices' in matrix ? 12 : 8) * matrix.data.length, 0);
    return {
      call: name,
      's of CPU': clock(),
      'input and results, MB': bytes / 1e6,
      'added memory over those': peaks[k] / bytes,
    };
  }),
);
