// The job of watching a stream: lines of CSV or JSON in, and each line's findings out before the next is read.

import { LowRankError } from '../core/errors.js';
import { defaultName, findName } from '../io/choose.js';
import { invalidFile } from '../io/failure.js';
import { toField } from '../io/formats/json.js';
import { type Field, kindOf, type Row } from '../io/table/grid.js';
import { missingTest, Survey } from '../io/table/survey.js';
import type { TableModel } from '../tables/results.js';
import { type Holes, isModelled, type TableColumn, toTable } from './columns.js';
import { type Finding, findingsIn } from './findings.js';
import type { Accepted } from './findings-list.js';
import { decimalOf, delimiterOf, fieldsIn, recordIn, requireFields, saysNothing, unitsOf } from './lines.js';
import { FINDINGS, Notices } from './notices.js';
import { nameIn } from './row-names.js';
import { type Block, knownOf, type TableOptions } from './table-file.js';

/** One row cannot show that a column has shifted. So many are judged again together. */
const WINDOW = 50;

export interface Following extends TableOptions {
  model: TableModel;
  threshold?: number;
  accepted?: Accepted;
}

export class Follower {
  /** How many rows have been judged. */
  rows = 0;
  columns: TableColumn[] = [];
  private readonly notices = new Notices();
  private readonly holes: Holes;
  private split?: (line: string) => Field[];
  private delimiter?: string;
  private naming: number[] = [];
  private window: Row[] = [];
  private lines = 0;

  constructor(private readonly options: Following) {
    const isUsual = (text: string): boolean =>
      this.columns.some(({ role, survey }) => role === 'number' && survey.spellings.has(text));
    this.holes = { isStated: missingTest(options.missing), isUsual };
  }

  get warnings(): string[] {
    return this.notices.warnings(FINDINGS);
  }

  /** The findings of one line. A line that cannot be read is itself a finding. */
  push(text: string): Finding[] {
    const line = text.replace(/^\ufeff/, '');
    if (++this.lines <= (this.options.skipRows ?? 0) || saysNothing(line)) return [];
    if (!this.split && this.start(line)) return [];
    let fields: Field[];
    try {
      fields = (this.split as (line: string) => Field[])(line);
    } catch (error) {
      if (!(error instanceof LowRankError)) throw error;
      this.rows++;
      return this.unaccepted([{ kind: 'row', row: this.rows - 1, mended: false, reason: error.message }]);
    }
    // Logs repeat their header when they start again.
    if (this.columns.every(({ name, position }) => fields[position] === name)) return [];
    const row = { at: this.lines, fields };
    this.learn(row);
    const block = this.blockOf([row], this.rows++);
    const result = this.options.model.check(block.table, { threshold: this.options.threshold });
    const found = [...this.notices.add(block, result.notices), ...findingsIn(block, result, 'none')];
    return [...this.unaccepted(found), ...(this.window.push(row) === WINDOW ? this.flush() : [])];
  }

  /** The findings about whole columns in the latest rows. Call it when the stream ends. */
  flush(): Finding[] {
    const rows = this.window.splice(0);
    if (rows.length < 2) return [];
    const block = this.blockOf(rows, this.rows - rows.length);
    return this.unaccepted(this.notices.add(block, this.options.model.check(block.table).notices));
  }

  /** Tells the layout from the first line, and says whether that is a header. */
  private start(line: string): boolean {
    const { model, header, format } = this.options;
    const modelled = model.columns.map(({ name }) => name);
    if (format ? format.startsWith('json') : line.trimStart().startsWith('{')) {
      const names = [...new Set([...modelled, ...(this.options.id ?? [])])];
      if (!model.columns.some((column) => isModelled(column) && recordIn(line).has(column.name)))
        throw invalidFile(`The first record has none of the model's columns, such as "${modelled[0]}".`);
      this.split = (next) => {
        const record = recordIn(next);
        return names.map((name) => toField(record.get(name)));
      };
      this.setColumns(names);
      return false;
    }
    const delimiter = this.options.delimiter ?? delimiterOf(line);
    const first = fieldsIn(line, delimiter).map((field) => String(field).normalize());
    const isHeader =
      header ??
      (first.some((field) => kindOf(field) === 'word' && modelled.includes(field)) ||
        first.every((field) => kindOf(field) === 'word'));
    this.delimiter = delimiter;
    this.split = (next) => requireFields(fieldsIn(next, delimiter), first.length);
    this.setColumns(first.map((name, j) => (isHeader && name) || defaultName(j)));
    return isHeader;
  }

  private setColumns(names: readonly string[]): void {
    const { model, id } = this.options;
    const known = knownOf(
      names.map((name, position) => ({ name, position })),
      'csv',
      { ...this.options, fitted: model.columns },
    );
    this.columns = known.map(({ role = 'text', ...column }, position) => ({
      ...column,
      role,
      position,
      named: true,
      survey: new Survey(),
    }));
    const own = this.columns.find(({ role }) => role === 'id') ?? this.columns.find(({ role }) => role === 'text');
    this.naming = id?.map((name) => findName(name, names)) ?? (own ? [own.position] : []);
  }

  /** How numbers are written is told from the lines so far, since the rest cannot be waited for. */
  private learn({ at, fields }: Row): void {
    const numbers = this.columns.filter(({ role }) => role === 'number');
    for (const { position, survey } of numbers) survey.add(fields[position], at);
    const decimal = this.options.decimal ?? decimalOf(numbers, this.delimiter);
    for (const [col, column] of numbers.entries()) {
      const units = unitsOf(column);
      this.columns[column.position] = {
        ...column,
        numeric: { ...column, numeric: undefined, decimal, units, col } as TableColumn['numeric'],
      };
    }
  }

  private blockOf(rows: readonly Row[], start: number): Block {
    return { start, rows, table: toTable(this.columns, rows, this.holes), nameOf: (i) => nameIn(rows[i], this.naming) };
  }

  private unaccepted(findings: Finding[]): Finding[] {
    return findings.filter((finding) => !this.options.accepted?.has(finding));
  }
}
