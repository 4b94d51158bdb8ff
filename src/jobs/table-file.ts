// From the bytes of a file to the tables that the library takes. A long CSV is never in memory as a whole.

import type { DataColumn, DataTable } from '../core/table/data-table.js';
import { withDistinctNames } from '../core/table/forms.js';
import type { ColumnRole } from '../core/table/roles.js';
import type { ByteSource } from '../io/bytes.js';
import { chooseColumns, findName } from '../io/choose.js';
import { invalidFile } from '../io/failure.js';
import { readFile } from '../io/read.js';
import { asDocument, readSheet, type Sheet } from '../io/sheet/sheet.js';
import { transposed } from '../io/sheet/transposed.js';
import type { Column } from '../io/table/columns.js';
import type { Row } from '../io/table/grid.js';
import { missingTest } from '../io/table/survey.js';
import type { Document, Format, Reading, ReadOptions } from '../io/types.js';
import { type Holes, isModelled, matchColumns, type TableColumn, tellRole, toTable } from './columns.js';
import { nameIn, namingColumn } from './row-names.js';
import { detached, MOST_CELLS, RowSample } from './sample.js';

/** Few enough that a block's strings die young, and enough to keep the kernels busy. */
const BLOCK_CELLS = 50_000;
const LEAST_BLOCK_ROWS = 200;

export interface TableOptions extends ReadOptions {
  /** Each column of the file is a sample. */
  transpose?: boolean;
  /** The columns that name a row. */
  id?: readonly string[];
  /** Roles that the user states, by the column's name. */
  role?: readonly (readonly [name: string, role: ColumnRole])[];
  /** The columns of a model that the table is for. They say how to read it. */
  fitted?: readonly DataColumn[];
  seed?: number;
}

/** Some neighbouring rows of a table. */
export interface Block {
  /** How many rows come before it. */
  start: number;
  rows: readonly Row[];
  table: DataTable;
  nameOf(row: number): string | undefined;
}

export class TableFile {
  readonly sheet: Sheet;
  readonly columns: readonly TableColumn[];
  readonly holes: Holes;
  /** Whether it comes in several blocks. */
  readonly isLong: boolean;
  readonly options: TableOptions;
  /** What was assumed or left out in reading. */
  readonly notes: readonly string[];
  /** The positions of the fields that name a row. */
  private readonly naming: readonly number[];
  private sampled: Row[];

  /** Surveys every cell, and gives each column a role. */
  static open(bytes: ByteSource, options: TableOptions): TableFile {
    return readFile(bytes, { ...options, notes: [] }, (found, reading) =>
      TableFile.of('grid' in found ? found : asDocument(found, reading), options, reading.notes),
    );
  }

  /** The same for a file whose format has been told. */
  static of(document: Document, options: TableOptions, notes: string[]): TableFile {
    if (!options.transpose) return new TableFile(document, options, notes);
    const upright = readSheet(document, { ...options, notes }, () => ({ holdsNumbers: () => false }));
    if (upright.numeric.length === 0) throw invalidFile('No column holds numbers, so there is nothing to transpose.');
    const { columns, exclude, header, skipRows, ...rest } = options;
    return new TableFile(transposed(upright, options), rest, notes);
  }

  private constructor(document: Document, options: TableOptions, notes: string[]) {
    const sample = new RowSample(options.seed);
    const reading: Reading = { ...options, notes };
    let known: Known[] = [];
    const leniency = (all: readonly Column[]): { holdsNumbers(column: Column): boolean } => {
      known = knownOf(all, document.format, options);
      return { holdsNumbers: ({ position }) => known[position].role === 'number' };
    };
    const sheet = readSheet(document, reading, leniency, (row) => sample.add(row));
    const rows = sample.take();
    const usual = new Set(sheet.numeric.flatMap(({ survey }) => [...survey.spellings]));
    const holes = { isStated: missingTest(options.missing), isUsual: (text: string) => usual.has(text) };
    const numerics = new Map(sheet.numeric.map((column, col) => [column.position, { ...column, col }]));

    const withRole = (found: Column): TableColumn => {
      const column = { ...found, ...known[found.position], numeric: numerics.get(found.position) };
      if (column.role) return { ...column, role: column.role };
      const counts = rows.length < sheet.height && column.numeric && tellRole(column, sample.head, holes) === 'id';
      const role = counts ? 'id' : tellRole(column, rows, holes);
      // Whoever lists a column of numbers wants it judged.
      return { ...column, role: options.columns && column.numeric ? 'number' : role };
    };
    this.columns = sheet.columns.map(withRole);
    if (!options.fitted && !this.columns.some(isModelled)) {
      throw invalidFile('No column holds numbers, categories or dates. To state a role, set the role option.');
    }
    const names = sheet.columns.map(({ name }) => name);
    const naming = options.id?.map((name) => this.columns[findName(name, names)]) ?? [namingColumn(this.columns, rows)];
    this.naming = naming.flatMap((column) => column?.position ?? []);
    this.isLong = Boolean(document.editor) && sheet.height > rows.length && sheet.height * names.length > MOST_CELLS;
    [this.sheet, this.holes, this.options, this.notes, this.sampled] = [sheet, holes, options, notes, rows];
  }

  /** The cells of the modelled columns that are empty, or say that they are. */
  get missing(): number {
    return this.columns.filter(isModelled).reduce((sum, column) => sum + this.holesIn(column), 0);
  }

  holesIn({ survey: { bare, words, units } }: TableColumn): number {
    return [bare, words, ...units.values()].reduce((rest, seen) => rest - (seen?.count ?? 0), this.sheet.height);
  }

  /** Up to `count` known fields of a column, as they were typed, from all over the file. */
  examples({ position }: TableColumn, count: number): string[] {
    const stride = Math.ceil(this.sampled.length / (4 * count));
    const fields = this.sampled.map(({ fields }) => fields[position] ?? '');
    const known = fields.filter((field) => field !== '' && !Number.isNaN(field) && !this.holes.isStated(field));
    return detached(known.filter((_, i) => known.length <= 4 * count || i % stride === 0).map(String));
  }

  /** The rows to fit a model of a long table on. */
  sample(): DataTable {
    return toTable(this.columns, this.sampled, this.holes);
  }

  /** All the rows: at once, unless the table is long. The sample is gone after the first block. */
  *blocks(): Generator<Block> {
    const { columns, holes, naming } = this;
    const size = this.isLong ? Math.max(LEAST_BLOCK_ROWS, Math.ceil(BLOCK_CELLS / columns.length)) : this.sheet.height;
    this.sampled = [];
    let [start, pending]: [number, Row[]] = [0, []];
    for (const row of this.sheet.rows()) {
      if (pending.push(row) < size && start + pending.length < this.sheet.height) continue;
      const rows = pending;
      yield { start, rows, table: toTable(columns, rows, holes), nameOf: (i) => nameIn(rows[i], naming) };
      [start, pending] = [start + rows.length, []];
    }
  }
}

/** What is known of a column before its cells are looked at. */
export type Known = Pick<TableColumn, 'name' | 'withheld'> & { role?: ColumnRole };

/** Whether a format holds nothing but an array of numbers. */
export const isArray = (format: Format): boolean =>
  !['csv', 'tsv', 'xlsx', 'json', 'jsonl', 'parquet', 'arrow'].includes(format);

export function knownOf(
  all: readonly Pick<Column, 'name' | 'position' | 'isFixed'>[],
  format: Format,
  options: TableOptions,
): Known[] {
  const { fitted, id = [], role = [], transpose } = options;
  const names = all.map(({ name }) => name);
  const distinct = withDistinctNames([...all]).map(({ name }) => name);
  const chosen = new Set(chooseColumns(names, options));
  const stated = new Map<number, ColumnRole>([
    ...id.map((name) => [findName(name, names), 'id'] as const),
    ...role.map(([name, given]) => [findName(name, distinct), given] as const),
  ]);
  const matches = fitted && matchColumns(distinct, fitted);
  return distinct.map((name, j): Known => {
    const match = matches?.[j];
    if (match) return { name: match.name, role: match.role, withheld: !chosen.has(j) && isModelled(match) };
    if (fitted || !chosen.has(j) || all[j].isFixed) return { name, role: stated.get(j) === 'id' ? 'id' : 'text' };
    const isVariable = transpose ? j > 0 : isArray(format) && format !== 'ratings';
    return { name, role: stated.get(j) ?? (isVariable ? 'number' : undefined) };
  });
}
