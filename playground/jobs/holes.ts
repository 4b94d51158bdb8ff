import type { Job } from '../job.js';
import { chart } from '../pieces/chart.js';
import { command } from '../pieces/command.js';
import { checkbox } from '../pieces/controls.js';
import { h, panel } from '../pieces/dom.js';
import { PagedList, rowCell } from '../pieces/paged-list.js';
import { TABLE_FORMATS } from '../pieces/reading.js';
import { flagsOf, modelDownload, TableControls } from '../pieces/table-controls.js';
import { brief, copyName, count, percent } from '../pieces/words.js';
import { mice, penguins } from '../samples/served.js';
import { sensors } from '../samples/tables.js';
import type { fill } from '../worker/tables.js';

type Facts = Awaited<ReturnType<typeof fill>>;

const DAY = 86_400_000;

export const holes: Job = {
  id: 'holes',
  name: 'Fill holes',
  call: 'fillHoles',
  summary: 'Estimates the missing numbers, categories and dates of a table, and says how sure each one is.',
  takes: TABLE_FORMATS,
  mostFiles: 1,
  samples: [penguins, sensors, mice],

  open([file], desk) {
    const table = new TableControls(file, desk);
    const [rangesField, ranges] = checkbox('Add the ranges to the download', 'intervals');
    return {
      controls: table.around(rangesField),
      async solve(run) {
        const request = await table.request(run);
        const intervals = ranges.checked;
        const facts = await run.call('fill', { ...request, intervals });
        const { total, notes, warnings } = facts;
        table.showRoles(facts.columns);
        const output = copyName(file, 'filled', facts.format);
        const model = modelDownload(request, facts);
        // Without being told of a quality, the command takes a bare array for a matrix.
        const quality = facts.isArray && !request.model ? 'best' : undefined;
        const flags = { ...flagsOf(request), quality, intervals: intervals || undefined, output };
        return {
          headline: total > 0 ? `Filled ${count(total, 'hole')} in ${count(facts.rows, 'row')}` : 'No hole to fill',
          notes,
          warnings,
          view: total > 0 ? [fillsOf(facts), errorsOf(facts), panel('Where the holes were', chart(facts.map))] : [],
          downloads: [{ name: output, make: () => facts.filled }, ...model],
          command: () => command('complete', [file.name], { ...flags, saveModel: model[0]?.name }),
        };
      },
    };
  },
};

function fillsOf({ fills, total }: Facts): HTMLElement {
  const list = new PagedList(['Row', 'Column', 'Estimate', 'Likely range'], fills, (entry) => [
    rowCell(entry),
    entry.column,
    h('strong', {}, entry.estimate),
    entry.range || `${Math.min(99, Math.round(100 * entry.probability))}% sure`,
  ]);
  const which = total > fills.length ? `The first ${count(fills.length, 'estimate')}` : 'The estimates';
  return panel(`${which}. Nine in ten true values lie in the likely range.`, list.element);
}

function errorsOf({ errors, columns, fills }: Facts): HTMLElement {
  const filled = new Set(fills.map(({ column }) => column));
  const known = errors.filter(({ column, error }) => filled.has(column) && Number.isFinite(error));
  const list = new PagedList(['Column', 'Mean error', 'With a plain guess'], known, ({ column, error, baseline }) => {
    const role = columns.find(({ name }) => name === column)?.role;
    const write = (size: number): string =>
      role === 'category' ? `${percent(size)} wrong` : role === 'date' ? `${brief(size / DAY)} days` : brief(size);
    return [column, write(error), write(baseline)];
  });
  return panel('How well each column is predicted, in rows that were held back', list.element);
}
