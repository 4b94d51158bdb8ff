// Lists the worst cells of a table on standard input. It needs no permissions:
//
//   deno run deno.ts < Data_Cortex_Nuclear.csv

import { findOutliers } from 'npm:lowrank';
import { readMatrix } from 'npm:lowrank/io';

const table = readMatrix(await new Response(Deno.stdin.readable).bytes());
const { cells } = findOutliers(table);

console.log(`${cells.length} outlying cells in ${table.matrix.rows} rows`);
for (const { row, column, value, expected, reason } of cells.slice(0, 5)) {
  const [name, found, repair, why] = [column, value, expected, reason].map((part) => JSON.stringify(part));
  console.log(`row ${row}, ${name}: ${found}, expected ${repair}, ${why}`);
}
