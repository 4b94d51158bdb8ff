// Compiled, not run: the pool keeps the overloads and type parameters of the functions behind it.

import { type DataTable, type Matrix, robustPca, type TableCell } from 'lowrank';
import { createPool } from 'lowrank/parallel';

const pool = createPool();
const { signal } = new AbortController();

export const vectors: Matrix = (await pool.svd([[1]])).u;
export const solution: Float64Array = await pool.solve([[2]], [4], { signal });
export const picture: ImageData = await pool.denoise(new ImageData(8, 8), { sigma: 1, signal });
export const rank: number = (await pool.robustPca([[1]], { method: 'pcp', lambda: 1, signal })).rank;
export const inMatrix: number = (await pool.findOutliers([[1]], { signal })).cells[0].expected;
export const inTable: TableCell = (await pool.findOutliers([{ day: new Date() }], { signal })).cells[0].expected;
export const filled: DataTable = (await pool.fillHoles({ mass: [1, null] }, { coverage: 0.8, signal })).table;

// @ts-expect-error: options are typed per method.
robustPca([[1]], { method: 'pcp', decay: 0.5 });
// @ts-expect-error: and on the pool too.
pool.robustPca([[1]], { method: 'pcp', decay: 0.5 });
