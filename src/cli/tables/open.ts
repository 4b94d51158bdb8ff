// What `clean` and `complete` share: their flags, and a table between an open file and the files that are written.

import { type Command, InvalidArgumentError, Option } from 'commander';
import { describeList } from '../../core/errors.js';
import { type ColumnRole, ROLES } from '../../core/table/roles.js';
import type { ByteSource } from '../../io/bytes.js';
import { plural } from '../../io/failure.js';
import { readRules } from '../../io/options.js';
import { isFormula } from '../../io/text/formulas.js';
import type { Judging } from '../../jobs/judge.js';
import { TableFile, type TableOptions } from '../../jobs/table-file.js';
import type { Destination } from '../../jobs/table-writer.js';
import type { TableModel } from '../../tables/results.js';
import type { CommonFlags } from '../define.js';
import { nameOf } from '../files.js';
import { listFlag } from '../flags.js';
import { type InputFlags, naming } from '../input.js';
import { type ModelFlags, writeModel } from '../models.js';
import { editedFormat, formatNamedBy, formulaNote } from '../output.js';
import { OutputFile } from '../output-file.js';
import { ProgressBar } from '../progress.js';
import { printNote } from '../terminal.js';
import { Work } from '../work.js';

export interface TableFlags extends CommonFlags, InputFlags, ModelFlags, Pick<TableOptions, 'id' | 'role'> {
  quality?: Judging['quality'];
  seed?: number;
  findings?: string;
}

export function addTableFlags(command: Command): Command {
  return command
    .addOption(
      new Option('--quality <level>', '"fast" takes the rows to be of one kind (default: best)').choices([
        'best',
        'fast',
      ]),
    )
    .option('--id <names>', 'the columns that name a row (default: an identifier or title)', listFlag)
    .option('--role <name=role>', `state a column's role: ${ROLES.join(', ')}`, roleFlag);
}

function roleFlag(text: string, earlier: TableOptions['role'] = []): TableOptions['role'] {
  const stated = listFlag(text).map((item): [string, ColumnRole] => {
    const at = item.lastIndexOf('=');
    const role = ROLES.find((known) => known === item.slice(at + 1));
    if (at > 0 && role) return [item.slice(0, at), role];
    throw new InvalidArgumentError(`It must be a column's name, "=" and one of ${ROLES.join(', ')}.`);
  });
  return [...earlier, ...stated];
}

export function tableOptions(flags: TableFlags, model?: TableModel): TableOptions {
  const { transpose, id, role, seed } = flags;
  const reading = Object.entries(flags).filter(([key]) => key in readRules);
  return { ...Object.fromEntries(reading), transpose, id, role, seed, fitted: model?.columns };
}

export function openTable(path: string, bytes: ByteSource, flags: TableFlags, model?: TableModel): TableFile {
  return naming(path, () => TableFile.open(bytes, tableOptions(flags, model)));
}

type Job<Result> = (setting: Judging & { output?: Destination; list?: Destination }) => Promise<Result>;

/** Runs a job on a table. The files that it writes appear only once it has succeeded. */
export async function runOnTable<Result extends { model?: TableModel }>(
  path: string,
  file: TableFile,
  flags: TableFlags,
  model: TableModel | undefined,
  job: Job<Result>,
): Promise<Result> {
  for (const note of file.notes) printNote(`${nameOf(path)}: ${note}`);
  const opened: OutputFile[] = [];
  const to = (target: string, format: Destination['format']): Destination => {
    const output = new OutputFile(target);
    opened.push(output);
    return { format, write: (bytes) => output.write(bytes) };
  };
  const { output: table, findings, quality, seed } = flags;
  const output = table === undefined ? undefined : to(table, editedFormat(table, path, file.sheet.document.format));
  const list = findings === undefined ? undefined : to(findings, formatNamedBy(findings) ?? 'csv');
  if (output) noteLosses(table as string, file, output.format);

  const bar = new ProgressBar();
  try {
    const engine = new Work(flags).tables();
    const result = await job({ engine, model, quality, seed, output, list, onBlock: (progress) => bar.show(progress) });
    for (const each of opened) await each.commit();
    if (result.model) await writeModel(flags, result.model);
    return result;
  } finally {
    bar.clear();
    for (const each of opened) await each.discard();
  }
}

function noteLosses(path: string, { columns }: TableFile, format: Destination['format']): void {
  const text = columns.filter(({ numeric }) => !numeric).map(({ name }) => name);
  if ((format === 'npy' || format === 'mtx') && text.length > 0)
    printNote(`${path} holds the matrix alone, without ${describeList(text)}.`);
  const formula = columns
    .flatMap(({ name, survey, numeric }) => [name, survey.formula ?? (numeric ? '' : survey.signedMeasure) ?? ''])
    .find(isFormula);
  if (formula && (format === 'csv' || format === 'tsv')) printNote(formulaNote(formula));
}

const HEADINGS: Record<ColumnRole, string> = {
  number: 'Numbers',
  category: 'Categories',
  date: 'Dates',
  id: 'Identifiers, never changed',
  text: 'Not analysed',
};

/** What was read, and a line for each role. */
export function describeTable(path: string, file: TableFile): string[] {
  const { columns, sheet, missing, options } = file;
  const facts = [plural(sheet.height, 'row'), plural(columns.length, 'column')];
  if (missing > 0) facts.push(plural(missing, 'missing cell'));
  const roles = ROLES.flatMap((role) => {
    const names = columns.filter((column) => (column.withheld ? 'text' : column.role) === role).map(({ name }) => name);
    // Numbers are the rest, so only their list can be cut short without leaving a role unsaid.
    return names.length > 0 ? `  ${HEADINGS[role]}: ${describeList(names, role === 'number' ? 10 : 50)}` : [];
  });
  return [`Read ${nameOf(path)}${options.transpose ? ', transposed' : ''}: ${facts.join(', ')}.`, ...roles];
}
