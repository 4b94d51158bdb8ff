// `clean --apply`.

import { plural } from '../../io/failure.js';
import { applyRepairs, readRepairs } from '../../jobs/review.js';
import type { Destination } from '../../jobs/table-writer.js';
import type { TableModel } from '../../tables/results.js';
import { present } from '../answer.js';
import { nameOf, readBytes } from '../files.js';
import { badUsage } from '../flags.js';
import { naming } from '../input.js';
import { withSource } from '../input-file.js';
import { describeTable, openTable, runOnTable, type TableFlags } from './open.js';

export async function applyList(path: string, list: string, flags: TableFlags, model?: TableModel): Promise<void> {
  if (flags.output === undefined) throw badUsage('--apply needs -o FILE, for the changed table.');
  const contents = await readBytes(list);
  const repairs = naming(list, () => readRepairs(contents));
  await withSource(path, flags, async (bytes) => {
    const file = openTable(path, bytes, flags, model);
    await runOnTable(path, file, flags, model, async ({ output }) => {
      await applyRepairs(file, repairs, output as Destination);
      return {};
    });
    await present(flags, {
      title: `Repairs to ${nameOf(path)}`,
      summary: [...describeTable(path, file), `Mended ${plural(repairs.length, 'cell')}, as ${nameOf(list)} says.`],
      table: [],
      notes: file.notes,
      written: [flags.output],
      json: () => ({ rows: file.sheet.height, mended: repairs.length }),
      sections: () => [],
    });
  });
}
