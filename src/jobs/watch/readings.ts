// From lines of CSV or JSON to rows of numbers. The first rows say which columns are readings, and how they are written.

import { describe, describeList } from '../../core/errors.js';
import { distinctNames } from '../../core/table/forms.js';
import { chooseColumns, defaultName, findName } from '../../io/choose.js';
import { invalidFile } from '../../io/failure.js';
import { toField } from '../../io/formats/json.js';
import { census, type NumericColumn } from '../../io/table/columns.js';
import { type Field, kindOf, type Row } from '../../io/table/grid.js';
import { numberOrStray } from '../../io/table/strays.js';
import { missingTest, Survey } from '../../io/table/survey.js';
import type { ReadOptions } from '../../io/types.js';
import { tellRole } from '../columns.js';
import { decimalOf, delimiterOf, fieldsIn, recordIn, requireFields, saysNothing, unitsOf } from '../lines.js';
import { nameIn } from '../row-names.js';

export interface ReadingOptions extends ReadOptions {
  /** The columns that name a row. By default it is the first that is not watched and has digits, such as a timestamp. */
  id?: readonly string[];
  onNote?(note: string): void;
}

/** How numbers are written is told from this many rows. */
const SURVEYED_ROWS = 200;
/** The share of a column's first cells that must be numbers. */
const MOSTLY = 0.8;
const CLOCK_NAME = /^(t|ts|time|timestamp|epoch|uptime|elapsed|seconds|secs?|ms|millis|step|tick|frame|sample)(\b|_)/i;

export class Readings {
  /** The columns that are watched, once they have been chosen. */
  watched: NumericColumn[] = [];
  /** How many lines there have been. */
  lines = 0;
  private names: string[] = [];
  private header?: Field[];
  /** Where the header's columns are since it last came, if they have moved. */
  private order?: { places: number[]; width: number };
  private format?: 'csv' | 'json';
  private delimiter?: string;
  private naming: number[] = [];
  private surveyed = 0;
  private rows = 0;
  private notedNewKey = false;
  private readonly isStated: (field: Field) => boolean;

  /** @param expected - The names of a checkpoint's columns. */
  constructor(
    private readonly options: ReadingOptions,
    private readonly expected: readonly string[] = [],
  ) {
    this.isStated = missingTest(options.missing);
  }

  /** A line's fields, or nothing if it is no row. It throws if the line cannot be read. */
  split(text: string): Row | undefined {
    const line = text.replace(/^\ufeff/, '');
    const { skipRows = 0, format } = this.options;
    if (++this.lines <= skipRows || saysNothing(line)) return undefined;
    // A stream that was joined midway starts with the end of a line.
    if (format ? format.startsWith('json') : this.rows === 0 && /^\s*\{|"\s*:.*\}\s*$/.test(line)) this.startJson();
    const fields = this.format === 'json' ? this.fieldsOfRecord(line) : this.fieldsOfCsv(line);
    if (fields) this.rows++;
    return fields && { at: this.lines, fields };
  }

  /** Whether a row has all its fields, as the first line of a stream that was joined midway may not. */
  isWhole({ fields }: Row): boolean {
    return this.format === 'json' || fields.length >= this.names.length;
  }

  /** Watches the columns that hold measurements in these rows, or else those of the checkpoint. */
  choose(rows: readonly Row[]): void {
    const { names, options, expected } = this;
    const stated = options.id?.map((name) => findName(name, names));
    const positions = expected.length > 0 ? this.positionsOfExpected() : this.positionsOfMeasured(rows, stated);
    const others = [...names.keys()].filter((position) => !positions.includes(position));
    this.naming = stated ?? others.filter((position) => /\d/.test(String(rows[0].fields[position] ?? ''))).slice(0, 1);
    if (others.length > 0) options.onNote?.(`Not watching ${quoted(others.map((position) => names[position]))}.`);
    this.watched = positions.map((position) => this.columnAt(position));
    for (const row of rows) this.survey(row);
  }

  /** Takes in how a row's numbers are written, if it is one of the first. */
  survey({ at, fields }: Row): void {
    if (this.surveyed++ >= SURVEYED_ROWS) return;
    for (const { position, survey } of this.watched) survey.add(fields[position] ?? '', at);
    const decimal = this.options.decimal ?? decimalOf(this.watched, this.delimiter);
    this.watched = this.watched.map((column) => ({ ...column, decimal, units: unitsOf(column) }));
  }

  /** The watched cells: a number, NaN for a hole, or the text of what is neither. */
  cellsOf({ fields }: Row): Field[] {
    return this.watched.map((column) => {
      const field = fields[column.position] ?? '';
      return this.isStated(field) ? Number.NaN : numberOrStray(field, column);
    });
  }

  nameOf(row: Row): string | undefined {
    return nameIn(row, this.naming);
  }

  private startJson(): void {
    if (this.format !== 'json') [this.format, this.names, this.delimiter] = ['json', [], undefined];
  }

  private fieldsOfRecord(line: string): Field[] {
    if (!line.trimStart().startsWith('{')) throw invalidFile('is not a JSON object');
    const record = recordIn(line);
    const fields = this.names.map((name) => toField(record.get(name)));
    for (const name of this.names) record.delete(name);
    for (const [name, value] of record) {
      if (this.watched.length === 0) {
        this.names.push(name);
        fields.push(toField(value));
      } else if (typeof value === 'number' && !this.notedNewKey) {
        this.options.onNote?.(`Not watching ${describe(name)}, or any other key that the first rows lacked.`);
        this.notedNewKey = true;
      }
    }
    return fields;
  }

  private fieldsOfCsv(line: string): Field[] | undefined {
    const { header, delimiter } = this.options;
    const isFirst = this.format === undefined || this.followsTitle(line);
    if (isFirst) [this.delimiter, this.header] = [delimiter ?? delimiterOf(line), undefined];
    const fields = fieldsIn(line, this.delimiter as string);
    this.format = 'csv';
    if (isFirst && (header ?? this.looksLikeHeader(fields))) {
      this.header = fields;
      this.names = distinctNames(fields.map((name, j) => String(name).normalize() || defaultName(j)));
    } else if (isFirst) this.names = fields.map((_, j) => defaultName(j));
    else if (!this.header && this.rows === 1 && this.watched.length === 0 && fields.length > this.names.length) {
      this.names = fields.map((_, j) => defaultName(j));
      this.options.onNote?.('The first line is shorter than the second, and was left out.');
    }
    // Logs repeat their header when they start again, and not always in the same order.
    if (this.header?.every((name) => fields.includes(name))) {
      const moved = this.header.some((name, j) => fields[j] !== name) || fields.length > this.header.length;
      this.order = moved
        ? { places: this.header.map((name) => fields.indexOf(name)), width: fields.length }
        : undefined;
      return undefined;
    }
    requireFields(fields, this.order?.width ?? this.names.length);
    return this.order?.places.map((place) => fields[place]) ?? fields;
  }

  /** Whether what was taken for the header was a title, as this fuller line before any row shows. */
  private followsTitle(line: string): boolean {
    if (this.rows > 0 || !this.header) return false;
    const fields = fieldsIn(line, this.options.delimiter ?? delimiterOf(line));
    const [before, now] = [this.header, fields].map((cells) => cells.filter((cell) => cell !== '').length);
    return now > before && (before === 1 || this.looksLikeHeader(fields));
  }

  private looksLikeHeader(fields: readonly Field[]): boolean {
    const words = fields.filter((field) => kindOf(field) === 'word');
    const numbers = fields.filter((field) => kindOf(field) === 'number');
    return (words.length > 0 && numbers.length === 0) || words.some((word) => this.expected.includes(String(word)));
  }

  private positionsOfExpected(): number[] {
    const { names, expected } = this;
    const lacking = expected.filter((name) => !names.includes(name));
    if (lacking.length > 0 && (this.format === 'csv' || lacking.length === expected.length))
      throw invalidFile(
        `The checkpoint watches ${quoted(lacking)}, but the columns are ${quoted(names)}. Use another checkpoint.`,
      );
    names.push(...lacking);
    return expected.map((name) => names.indexOf(name));
  }

  private positionsOfMeasured(rows: readonly Row[], naming: readonly number[] = []): number[] {
    const chosen = chooseColumns(this.names, this.options).filter((position) => !naming.includes(position));
    const positions = this.options.columns ? chosen : chosen.filter((position) => this.isMeasured(position, rows));
    if (positions.length > 0) return positions;
    throw invalidFile(
      `No column holds measurements: there are ${quoted(this.names)}. Name those to watch with the columns option.`,
    );
  }

  private isMeasured(position: number, rows: readonly Row[]): boolean {
    const blank = this.columnAt(position);
    const filled = rows.map(({ at, fields }) => ({ at, fields: this.names.map((_, j) => fields[j] ?? '') }));
    for (const { at, fields } of filled) if (!this.isStated(fields[position])) blank.survey.add(fields[position], at);
    const decimal = this.options.decimal ?? decimalOf([blank], this.delimiter);
    const column = { ...blank, decimal, units: unitsOf(blank), col: 0 };
    const { numbers } = census(column.survey);
    // A separator at the end of each line makes a column with neither a name nor a cell.
    if (numbers === 0 && this.header?.[position] === '') return false;
    if (numbers < MOSTLY * (numbers + (column.survey.words?.count ?? 0))) return false;
    const role = tellRole({ ...column, numeric: column }, filled, { isStated: this.isStated, isUsual: () => true });
    return (
      role === 'number' &&
      !isClock(
        column.name,
        filled.map(({ fields }) => Number(numberOrStray(fields[position], column))),
      )
    );
  }

  private columnAt(position: number): NumericColumn {
    return { position, name: this.names[position], named: true, survey: new Survey(), decimal: '.', units: [] };
  }
}

const quoted = (names: readonly string[]): string => describeList(names.map(describe));

/** Whether a column keeps rising, and either in even steps or under the name of a time. */
function isClock(name: string, values: readonly number[]): boolean {
  const steps = values
    .slice(1)
    .map((value, i) => value - values[i])
    .filter((step) => !Number.isNaN(step));
  const usual = steps.toSorted((a, b) => a - b)[steps.length >> 1];
  const even = steps.filter((step) => Math.abs(step - usual) < 0.01 * usual).length > MOSTLY * steps.length;
  return steps.length > 0 && steps.every((step) => step >= 0) && (even || CLOCK_NAME.test(name));
}
