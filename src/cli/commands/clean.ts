import { type Command, Option } from 'commander';
import { count, integer, positive } from '../../core/options.js';
import { plural } from '../../io/failure.js';
import { type Cleaned, cleanTable } from '../../jobs/clean.js';
import { MENDS, type Mend } from '../../jobs/findings.js';
import { Accepted } from '../../jobs/findings-list.js';
import type { TableFile } from '../../jobs/table-file.js';
import { present } from '../answer.js';
import { defineCommand } from '../define.js';
import { checkOutputs } from '../destinations.js';
import { nameOf, readBytes } from '../files.js';
import { badUsage, FailedCheck, numberFlag } from '../flags.js';
import { addInputFlags, naming, TABLE_HELP } from '../input.js';
import { withSource } from '../input-file.js';
import { addModelFlags, readModel } from '../models.js';
import { TABLE_ROWS } from '../report/sections.js';
import { applyList } from '../tables/apply.js';
import { follow } from '../tables/follow.js';
import { addTableFlags, describeTable, openTable, runOnTable, type TableFlags, tableOptions } from '../tables/open.js';
import { tableJson, tabulateFindings } from '../tables/show.js';

interface Flags extends TableFlags {
  threshold?: number;
  top: number;
  mend: Mend;
  accept?: string;
  apply?: string;
  failOn?: number;
  follow?: boolean;
}

export function clean(program: Command): void {
  const command = defineCommand(program, 'clean', {
    summary: 'find the wrong cells of a table',
    description: 'Finds the cells of a table that disagree with the rest, says why, and mends those that are sure.',
    writes: 'the table with its sure repairs',
    examples: [
      'lowrank clean measurements.csv -o cleaned.csv --findings findings.csv',
      'lowrank clean history.csv --save-model model.json',
      'lowrank clean today.csv --model model.json --accept known.csv --fail-on 1',
    ],
  })
    .argument('[file]', TABLE_HELP, '-')
    .addOption(
      new Option('--mend <which>', 'which reported cells -o changes; "blank" empties them')
        .choices(MENDS)
        .default('sure'),
    )
    .option('--findings <file>', 'write the whole list of findings')
    .option('--accept <file>', 'leave alone the findings in such a list')
    .addOption(
      new Option('--apply <file>', 'find nothing, and make the changes that such a list marks as mended').conflicts([
        ...['accept', 'findings', 'mend', 'follow', 'threshold', 'failOn', 'saveModel'],
      ]),
    )
    .option('--fail-on <count>', 'exit with 3 at so many findings or more', numberFlag(count))
    .addOption(
      new Option('--follow', 'with --model: judge each line of CSV or JSON as it arrives').conflicts([
        'output',
        'report',
        'findings',
        'transpose',
      ]),
    )
    .option(
      '--threshold <score>',
      'report the cells that score above this (default: those likely to be wrong)',
      numberFlag(positive),
    )
    .option('--top <count>', 'how many findings to print; --findings and --json have them all', numberFlag(count), 10)
    .option('--seed <integer>', 'seeds the random choices (default: 0)', numberFlag(integer))
    .action(run);
  addModelFlags(command, 'check the rows', ['quality', 'role']);
  addInputFlags(addTableFlags(command));
}

async function run(path: string, flags: Flags): Promise<void> {
  const { threshold, mend, accept, failOn = Number.POSITIVE_INFINITY } = flags;
  if (flags.follow && flags.model === undefined) throw badUsage('--follow needs --model. Make one with --save-model.');
  await checkOutputs(flags, [path, accept, flags.apply], { output: 'table', findings: 'list' });
  const { model } = await readModel(flags, 'table');
  if (flags.apply !== undefined) return applyList(path, flags.apply, flags, model);
  const list = accept === undefined ? undefined : await readBytes(accept);
  const accepted = list && naming(accept as string, () => new Accepted(list));

  const total =
    flags.follow && model
      ? await follow(path, { ...tableOptions(flags, model), model, threshold, accepted }, flags.json)
      : await withSource(path, flags, async (bytes) => {
          const file = openTable(path, bytes, flags, model);
          const keep = flags.json ? Number.POSITIVE_INFINITY : Math.max(flags.top, TABLE_ROWS);
          const cleaned = await runOnTable(path, file, flags, model, (setting) =>
            cleanTable(file, { ...setting, threshold, mend, accepted, keep }),
          );
          await answer(path, file, cleaned, flags);
          return cleaned.total;
        });
  if (total >= failOn)
    throw new FailedCheck(`${nameOf(path)} has ${plural(total, 'finding')}, and --fail-on is ${failOn}.`);
}

async function answer(path: string, file: TableFile, cleaned: Cleaned, flags: Flags): Promise<void> {
  const { findings, total, mended, accepted, warnings, map } = cleaned;
  const mends = flags.output !== undefined;
  await present(flags, {
    title: `Suspect cells in ${nameOf(path)}`,
    summary: [...describeTable(path, file), ...describeFindings(cleaned, flags)],
    table: tabulateFindings(findings.slice(0, flags.top), mends),
    notes: file.notes,
    warnings,
    hint: mended > 0 ? `To write the table with ${plural(mended, 'cell')} changed, add -o FILE.` : undefined,
    written: [flags.output, flags.findings, flags.saveModel],
    json: () => ({ ...tableJson(file, findings), findings: total, mended, accepted }),
    sections: () => [
      {
        title: total > TABLE_ROWS ? `The worst ${TABLE_ROWS}` : 'Worst first',
        caption: 'The bar is the likely range, which holds nine in ten true values. The dot is the value found.',
        table: tabulateFindings(findings.slice(0, TABLE_ROWS), mends),
      },
      {
        title: 'Where they are',
        caption: 'A streak down the chart is a bad row, and one across it a bad column. Point at a mark for its cell.',
        figure: map.figure('Score'),
      },
    ],
  });
}

function describeFindings({ counts, total, rows, mended, accepted }: Cleaned, flags: Flags): string[] {
  const parts = [
    counts.cell > 0 && `${plural(counts.cell, 'suspect cell')} in ${plural(rows, 'row')}`,
    counts.row > 0 && plural(counts.row, 'odd row'),
    counts.repeat > 0 && plural(counts.repeat, 'repeated row'),
    counts.marker > 0 && `${plural(counts.marker, 'marker')} for "missing"`,
    counts.shift > 0 && plural(counts.shift, 'shifted column'),
  ].filter(Boolean);
  const verb = flags.mend === 'blank' ? 'Emptied' : 'Mended';
  return [
    total > 0
      ? `Found ${parts.join(', ')}.`
      : `No ${accepted > 0 ? 'other ' : ''}cell disagrees with the ${flags.model ? 'model' : 'rest of the table'}.`,
    total > 0 &&
      flags.output !== undefined &&
      `${verb} ${plural(mended, 'cell')}, and only reported ${(total - mended).toLocaleString('en-US')}.`,
    accepted > 0 && `Left alone ${plural(accepted, 'accepted finding')}.`,
    total > flags.top && flags.findings === undefined && `For more than the worst ${flags.top}, add --findings FILE.`,
  ].filter((line) => line !== false);
}
