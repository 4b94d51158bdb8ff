import { expect, test } from 'vitest';
import { contrastivePca, pca, SparseMatrix } from '../../src/index.js';
import { writeMatrix } from '../../src/io/index.js';
import { workspace } from './command.js';

/** Far too large to spell out: 48 GB. */
function entries(kinds) {
  return Array.from({ length: 9000 }, (_, k) => [10 * Math.floor(k / 3), (k % 3) + 3 * (k % kinds), 1 + (k % 7)]);
}
const [ROWS, COLS] = [100_000, 60_000];
const [target, background] = [5, 2].map((kinds) => SparseMatrix.fromTriplets(ROWS, COLS, entries(kinds)));
const mtx = (matrix) => writeMatrix(matrix, { format: 'mtx' });

test('pca keeps a sparse file sparse, also transposed, and its model applies to one', async () => {
  const turned = SparseMatrix.fromTriplets(
    COLS,
    ROWS,
    entries(5).map(([i, j, value]) => [j, i, value]),
  );
  const space = workspace({ 'x.mtx': mtx(target), 'turned.mtx': mtx(turned) });
  const { scores } = pca(target, { rank: 1 });
  const { stderr, stdout } = await space.run('pca turned.mtx --transpose --rank 1 -o fitted.npy --save-model m.json');
  expect(stdout + stderr).toContain('100,000 rows, 60,000 numeric columns, 9,000 stored cells');
  expect(space.table('fitted.npy').matrix.data).toEqual(scores.data);
  await space.run('pca x.mtx --model m.json -o applied.npy');
  expect(space.table('applied.npy').matrix.get(10, 0)).toBeCloseTo(scores.get(10, 0), 10);
});

test('contrast keeps sparse files sparse', async () => {
  const space = workspace({ 'a.mtx': mtx(target), 'b.mtx': mtx(background) });
  expect((await space.run('contrast a.mtx b.mtx --alpha 2 --rank 1 -o scores.npy')).status).toBe(0);
  const { scores } = contrastivePca(target, background, { alpha: 2, rank: 1 });
  expect(space.table('scores.npy').matrix.get(10, 0)).toBe(scores.get(10, 0));
});
