// Lines of "row, column, value" with any labels, as the known cells of a sparse matrix.

import { describe, LowRankError } from '../../core/errors.js';
import { findEventColumns, namesTime } from '../../recommend/columns.js';
import { Triplets } from '../binary/arrays.js';
import { defaultName, findName } from '../choose.js';
import { invalidFile, plural } from '../failure.js';
import { firstRows, type Grid, kindOf } from '../table/grid.js';
import { findHeading } from '../table/heading.js';
import { tabulate } from '../table/tabulate.js';
import type { Contents, Reading } from '../types.js';

const USUAL_NAMES = [
  /^(user|customer|row)[ _]?(id)?$/i,
  /^(item|movie|product|book|col|column)[ _]?(id)?$/i,
  /^(rating|value)$/i,
  /^(timestamp|time|date)$/i,
];

/** Whether the header has the usual names, or the rows pair two sets of labels that both repeat. */
export function looksLikeRatings(grid: Grid, reading: Reading): boolean {
  const { names, width, start } = findHeading(grid, { ...reading, notes: [] });
  if (width >= 3 && width <= 4 && names?.every((name, j) => USUAL_NAMES[j].test(name))) return true;
  if (width !== 3) return false;
  const rows = firstRows(grid.rows()).filter(({ at }) => at >= start);
  const distinct = (...positions: number[]): number =>
    new Set(rows.map(({ fields }) => JSON.stringify(positions.map((j) => fields[j])))).size;
  return (
    rows.every(({ fields }) => fields.map(kindOf).join() === 'word,word,number') &&
    Math.max(distinct(0), distinct(1)) < rows.length &&
    distinct(0, 1) === rows.length
  );
}

export function readRatings(grid: Grid, reading: Reading): Contents {
  const { names, width } = findHeading(grid, { ...reading, notes: [] });
  const all = Array.from({ length: width }, (_, j) => names?.[j] || defaultName(j));
  const chosen = reading.columns ?? usualColumns(all);
  if (new Set(chosen).size !== 3 || chosen.length !== 3) {
    throw new LowRankError(
      reading.columns ? 'INVALID_OPTION' : 'INVALID_FILE',
      `Ratings need three columns, for the row, the column and the value, but there are ${new Set(chosen).size}.`,
    );
  }
  const table = tabulate(grid, { ...reading, columns: [chosen[2]] });
  const values = table.contents.matrix.data;
  const positions = chosen.map((name) => findName(name, all));
  const [rows, cols] = [new Labels(), new Labels()];
  const [row, col] = [new Int32Array(values.length), new Int32Array(values.length)];
  let k = 0;
  for (const { at, fields } of table.rows()) {
    const [rowLabel, colLabel] = positions.map((j) => String(fields[j] ?? ''));
    if (rowLabel === '' || colLabel === '') throw invalidFile(`Line ${at} lacks the label of its row or its column.`);
    row[k] = rows.indexOf(rowLabel);
    col[k++] = cols.indexOf(colLabel);
  }

  const triplets = new Triplets(rows.names.length, cols.names.length, values.length, reading);
  const known = Int32Array.from(values.keys())
    .filter((entry) => !Number.isNaN(values[entry]))
    .sort((a, b) => row[a] - row[b] || col[a] - col[b] || b - a);
  for (const [place, entry] of known.entries()) {
    const later = known[place - 1];
    if (row[entry] !== row[later] || col[entry] !== col[later]) triplets.add(row[entry], col[entry], values[entry]);
  }
  if (triplets.count < known.length) {
    reading.notes.push(`Left out ${plural(known.length - triplets.count, 'value')} that a later line gives again.`);
  }
  if (reading.format === 'ratings' && !reading.columns && width > 3) {
    reading.notes.push(
      `Read ${chosen.map(describe).join(', ')} as row, column and value. To choose, set the columns option.`,
    );
  } else if (reading.format !== 'ratings') {
    reading.notes.push(
      `Read ${chosen.map(describe).join(', ')} as row, column and value. For a plain table, set the format option to csv.`,
    );
  }
  return {
    format: 'ratings',
    matrix: triplets.toMatrix(),
    columns: cols.names,
    rowNames: rows.names,
    textColumns: [{ name: all[positions[0]], values: rows.names, position: 0 }],
  };
}

/** The first three columns, unless the names show that the user, the item or the rating is elsewhere. */
function usualColumns(names: string[]): string[] {
  const timeless = names.filter((name) => !namesTime(name));
  if (timeless.length < 3) {
    if (timeless.length < 2 || !namesTime(names[2] ?? '')) return names.slice(0, 3);
    throw invalidFile(`${describe(names[2])} is a time, not a rating. To use it all the same, set the columns option.`);
  }
  const { user, item, rating, guessed } = findEventColumns(names, {}, () => true);
  if (guessed && !names.slice(2).includes(names[rating ?? -1])) return names.slice(0, 3);
  const labels = guessed ? [0, 1] : [user, item].sort((a, b) => a - b);
  const value = rating ?? names.findIndex((name, j) => !labels.includes(j) && !namesTime(name));
  return [...labels, value].map((j) => names[j]);
}

/** Numbers labels in the order in which they first appear. */
class Labels {
  readonly names: string[] = [];
  private readonly indices = new Map<string, number>();

  indexOf(typed: string): number {
    const label = typed.normalize();
    if (!this.indices.has(label)) this.indices.set(label, this.names.push(label) - 1);
    return this.indices.get(label) as number;
  }
}
