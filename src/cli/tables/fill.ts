// `complete` on a table with roles.

import { plural } from '../../io/failure.js';
import { fillTable } from '../../jobs/fill.js';
import type { TableFile } from '../../jobs/table-file.js';
import type { TableModel } from '../../tables/results.js';
import { present } from '../answer.js';
import { nameOf } from '../files.js';
import { TABLE_ROWS } from '../report/sections.js';
import { describeTable, runOnTable, type TableFlags } from './open.js';
import { tableJson, tabulateFills } from './show.js';

export interface FillFlags extends TableFlags {
  intervals?: boolean;
}

export async function completeTable(
  path: string,
  file: TableFile,
  flags: FillFlags,
  model?: TableModel,
): Promise<void> {
  const { intervals = false } = flags;
  const keep = flags.json ? Number.POSITIVE_INFINITY : TABLE_ROWS;
  const { fills, total, errors, warnings, map } = await runOnTable(path, file, flags, model, (setting) =>
    fillTable(file, { ...setting, intervals, keep }),
  );
  // The model is of full rank and has no iterations, but a program that reads these fields must find them.
  const run = model ? {} : { method: 'table', iterations: 0, converged: true, residual: 0 };
  await present(flags, {
    title: `Missing cells in ${nameOf(path)}`,
    summary: [...describeTable(path, file), `Estimated ${plural(total, 'cell')}.`],
    table: tabulateFills(fills.slice(0, 10), intervals),
    notes: file.notes,
    warnings,
    hint: total > 0 ? 'To write the table with its holes filled, add -o FILE.' : undefined,
    written: [flags.output, flags.saveModel],
    json: () => ({ ...tableJson(file, fills), errors, rank: file.sheet.numeric.length, ...run }),
    sections: () => [
      {
        title: 'Estimates',
        caption: `${total > TABLE_ROWS ? `The first ${TABLE_ROWS} of ${plural(total, 'cell')}. ` : ''}Nine in ten true values lie in the likely range.`,
        table: tabulateFills(fills.slice(0, TABLE_ROWS), true),
      },
      {
        title: 'How well each column is predicted',
        caption:
          'The mean error on rows held back, beside that of a plain guess. For a category, the share that is wrong.',
        table: errors
          .slice(0, TABLE_ROWS)
          .filter(({ error }) => Number.isFinite(error))
          .map(({ column, error, baseline }) => ({ column, error, guess: baseline })),
      },
      { title: 'Where the holes were', figure: map.counted('Missing cells in a tile') },
    ],
  });
}
