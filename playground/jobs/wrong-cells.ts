import { writeMatrix } from 'lowrank/io';
import { plotOutliers } from 'lowrank/plot';
import type { Job } from '../job.js';
import { program, quote, reading } from '../pieces/code.js';
import { field } from '../pieces/controls.js';
import { h, panel } from '../pieces/dom.js';
import { openDenseTable, TABLE_FORMATS } from '../pieces/files.js';
import { sheet } from '../pieces/sheet.js';
import { count, derivedName } from '../pieces/words.js';
import { mice } from '../samples/mice.js';
import { mistyped } from '../samples/tables.js';

export const wrongCells: Job = {
  id: 'wrong-cells',
  name: 'Find wrong cells',
  call: 'findOutliers',
  summary: 'Finds the cells that disagree with the rest of their row, and says what they should be.',
  takes: TABLE_FORMATS,
  mostFiles: 1,
  samples: [mistyped, mice],

  async open([file]) {
    const table = await openDenseTable(file);
    const { matrix, columns, rowNames } = table;
    const name = derivedName(file, 'cleaned.csv');
    const limit = h('input', { type: 'number', min: '1', step: 'any', placeholder: 'auto' });
    return {
      notes: table.notes,
      controls: [field('Threshold, in deviations', limit)],
      async solve(pool, watch) {
        const threshold = limit.value === '' ? undefined : limit.valueAsNumber;
        const result = await pool.findOutliers(matrix, { threshold, ...watch });
        const { cells, warnings } = result;
        const doubtful = cells.filter(({ mended }) => !mended).length;
        const options = threshold === undefined ? '' : `, { threshold: ${threshold} }`;
        return (width) => ({
          headline: `${count(cells.length, 'suspect cell')} among ${matrix.data.length.toLocaleString('en')}`,
          warnings:
            doubtful > 0
              ? [...warnings, `The download leaves ${count(doubtful, 'doubtful cell')} unchanged.`]
              : warnings,
          view: [
            panel(
              cells.length > 0 ? 'The worst rows, with the expected values' : 'The first rows',
              sheet(table, cells),
            ),
            panel('Where they are', plotOutliers(result, { columns, rowNames, width })),
          ],
          code: program(
            `const table = ${reading('readMatrix', file)};`,
            `const { cells, table: mended } = findOutliers(table.matrix${options});`,
            'console.table(cells);',
            `writeFileSync(${quote(name)}, writeMatrix({ ...table, matrix: mended.toMatrix() }));`,
          ),
          download: { name, bytes: () => writeMatrix({ ...table, matrix: result.table.toMatrix() }) },
        });
      },
    };
  },
};
