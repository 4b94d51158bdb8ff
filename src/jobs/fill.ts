// The job of filling a table: a file in; the estimates, and the file without its holes, out.

import { describe, describeList } from '../core/errors.js';
import { plural } from '../io/failure.js';
import type { Field } from '../io/table/grid.js';
import { Tiles } from '../plot/figures/outliers.js';
import type { ColumnError, FilledCell, TableModel } from '../tables/results.js';
import { isModelled, type TableColumn } from './columns.js';
import { type Finding, ranges, type Shown, shown } from './findings.js';
import { type Judging, judgeBlocks } from './judge.js';
import { Notices } from './notices.js';
import { rowLabel } from './row-names.js';
import { detached } from './sample.js';
import type { TableFile } from './table-file.js';
import { type Destination, TableWriter } from './table-writer.js';

/** Among words, these may mean something: North America, a blood group's sign, an answer. */
const DOUBTFUL = /^(na|missing|[-–—]+)$/i;

export interface Filling extends Judging {
  /** Whether the output gets two more columns for each column of numbers or dates that has holes. */
  intervals?: boolean;
  /** How many of the first fills to return. */
  keep: number;
  output?: Destination;
}

export interface Fill extends Pick<Finding, 'name' | 'lower' | 'upper'> {
  row: number;
  col: number;
  column: string;
  value?: Shown;
  probability: number;
}

export interface Filled {
  model: TableModel;
  fills: Fill[];
  total: number;
  errors: ColumnError[];
  warnings: string[];
  /** Where the holes were. */
  map: Tiles;
}

export async function fillTable(file: TableFile, filling: Filling): Promise<Filled> {
  const { engine, intervals, keep, output } = filling;
  const { columns, holes } = file;
  const hasBounds = (column: TableColumn): boolean =>
    isModelled(column) && column.role !== 'category' && file.holesIn(column) > 0;
  const writer = output && new TableWriter(file, output, intervals ? columns.filter(hasBounds) : []);
  const notices = new Notices();
  const map = new Tiles(
    file.sheet.height,
    columns.map(({ name }) => name),
  );
  const fills: Fill[] = [];
  const doubtful = new Map<string, Set<string>>();
  let total = 0;
  let last: Pick<Filled, 'model' | 'errors'> | undefined;

  const mayOverwrite = ({ name, role, withheld }: TableColumn, field: Field = ''): boolean => {
    const text = String(field);
    if (role !== 'category' || !DOUBTFUL.test(text) || holes.isUsual(text) || holes.isStated(text)) return !withheld;
    doubtful.set(text, (doubtful.get(text) ?? new Set<string>()).add(name));
    return false;
  };
  const verdicts = judgeBlocks(
    file,
    filling,
    (table, options) => engine.fillHoles(table, options),
    (table, model) => model.fill(table),
  );
  for await (const [block, result] of verdicts) {
    const { start, rows, table, nameOf } = block;
    const cells = result.cells.filter(({ row, col }) =>
      mayOverwrite(columns[col], rows[row].fields[columns[col].position]),
    );
    await writer?.write(block, cells);

    const rangeOf = ranges(table);
    const toFill = (cell: FilledCell): Fill => {
      const { row, col, value, probability } = cell;
      return {
        row: start + row,
        name: nameOf(row),
        col,
        column: columns[col].name,
        value: shown(value),
        ...rangeOf(cell),
        probability,
      };
    };
    for (const fill of detached(cells.slice(0, keep - fills.length).map(toFill))) fills.push(fill);
    for (const { row, col } of cells) map.add(start + row, col, 1, () => detached(rowLabel(start + row, nameOf(row))));
    notices.add(block, result.notices);
    total += cells.length;
    last = { model: result.model, errors: result.errors };
  }
  await writer?.end();

  const warnings = [
    ...notices.warnings(['REPEATED_ROWS']),
    ...[...doubtful].map(
      ([text, names]) =>
        `Left ${describe(text)} under ${describeList([...names].map(describe))}, since it may be a value. If it is a hole, add --missing=${text}.`,
    ),
    ...unfilledIdentifiers(file),
  ];
  return { ...(last as NonNullable<typeof last>), fills, total, warnings, map };
}

/** A column of numbers that merely counts up is taken for an identifier, and its user may not expect that. */
function unfilledIdentifiers(file: TableFile): string[] {
  return file.columns
    .filter((column) => column.role === 'id' && column.numeric && file.holesIn(column) > 0)
    .map(
      (column) =>
        `Left ${plural(file.holesIn(column), 'hole')} in ${describe(column.name)}, which holds identifiers. If they are quantities, add --role ${describe(`${column.name}=number`)}.`,
    );
}
