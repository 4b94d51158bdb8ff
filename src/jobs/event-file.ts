// From the bytes of a log to its users, items, and ratings or counts.

import { describe, describeList, LowRankError } from '../core/errors.js';
import { SparseMatrix } from '../core/sparse-matrix.js';
import { withDistinctNames } from '../core/table/forms.js';
import type { ByteSource } from '../io/bytes.js';
import { defaultName, findName } from '../io/choose.js';
import { invalidFile, plural } from '../io/failure.js';
import { readFile } from '../io/read.js';
import { asDocument } from '../io/sheet/sheet.js';
import { bodyRows } from '../io/table/body.js';
import { type Field, firstRows, type Grid, isBlank, kindOf, type Row } from '../io/table/grid.js';
import { findHeading, type Heading } from '../io/table/heading.js';
import { tabulate, toText } from '../io/table/tabulate.js';
import type { Reading, ReadOptions } from '../io/types.js';
import { type EventColumns, findEventColumns } from '../recommend/columns.js';
import type { FitRecommenderOptions } from '../recommend/index.js';
import { detached } from './sample.js';
import { warningsOfLookalikes } from './samples/samples.js';

/** `columns` names the user, the item and, if it is to be read, the rating. */
export type EventFileOptions = ReadOptions & Pick<FitRecommenderOptions, 'values'>;

export interface EventFile {
  users: string[];
  items: string[];
  /** NaN where a line has none. */
  ratings?: ArrayLike<number>;
  columns: { user: string; item: string; rating?: string };
  unused: string[];
  /** What was assumed or left out in reading. */
  notes: string[];
}

export function readEventFile(bytes: ByteSource, options: EventFileOptions): EventFile {
  // With `exclude` set, no file is taken for a matrix of ratings, which would lose its repeats and its other columns.
  const format = options.format === 'ratings' ? undefined : options.format;
  return readFile(bytes, { exclude: [], ...options, format, notes: [] }, (found, reading) => {
    if (!('grid' in found) && found.matrix instanceof SparseMatrix) return fromSparse(found.matrix, reading);
    const { grid, header = reading.header } = 'grid' in found ? found : asDocument(found, reading);
    return fromGrid(withoutBlanks(grid), { ...reading, header }, options.values === 'none');
  });
}

function fromSparse({ rows, indptr, indices, data }: SparseMatrix, { notes }: Reading): EventFile {
  const users = new Array<string>(data.length);
  for (let i = 0; i < rows; i++) users.fill(String(i + 1), indptr[i], indptr[i + 1]);
  const items = Array.from(indices, (j) => String(j + 1));
  return { users, items, ratings: data, columns: { user: 'row', item: 'column', rating: 'value' }, unused: [], notes };
}

/** In a table of numbers, two words after a blank line or before an empty field are a remark. In a log they are an event. */
function withoutBlanks(grid: Grid): Grid {
  const { counts, names, delimiter } = grid;
  const usedBy = ({ fields }: Row): number => fields.findLastIndex((field) => field !== '') + 1;
  const width = names?.length ?? Math.max(...firstRows(grid.rows()).map(usedBy));
  function* rows(): Generator<Row> {
    for (const row of grid.rows()) {
      if (isBlank(row)) continue;
      yield row.fields.length > width && usedBy(row) <= width
        ? { at: row.at, fields: row.fields.slice(0, width) }
        : row;
    }
  }
  return { counts, names, delimiter, rows };
}

function fromGrid(grid: Grid, reading: Reading, unrated: boolean): EventFile {
  const { notes } = reading;
  const heading = findHeading(grid, { ...reading, notes: [] });
  const all = Array.from({ length: heading.width }, (_, j) => ({ name: heading.names?.[j] || defaultName(j) }));
  const names = withDistinctNames(all).map(({ name }) => name);
  const found = chooseColumns(grid, heading, names, reading);
  if (found.guessed && reading.header === undefined && recursBelow(grid, heading, found))
    return fromGrid(grid, { ...reading, header: false }, unrated);

  const rating = unrated ? undefined : found.rating;
  const table =
    rating === undefined ? undefined : tabulate(grid, { ...reading, columns: [all[rating].name], exclude: [] });
  const rows = table?.rows() ?? bodyRows(grid, findHeading(grid, reading), notes);
  const { users, items, ratings } = gather(rows, found, table?.contents.matrix.data, reading);
  if (users.length === 0) throw invalidFile('No line has both a user and an item.');
  notes.push(...warningsOfLookalikes(users), ...warningsOfLookalikes(items));
  if (found.guessed) notes.push('The user and the item were taken by their places. To choose, set the columns option.');
  return {
    users,
    items,
    ratings,
    columns: {
      user: names[found.user],
      item: names[found.item],
      ...(rating !== undefined && { rating: names[rating] }),
    },
    unused: names.filter((_, j) => ![found.user, found.item, rating].includes(j) && (heading.names?.[j] ?? true)),
    notes,
  };
}

function chooseColumns(
  grid: Grid,
  heading: Heading,
  names: string[],
  { columns, exclude = [] }: Reading,
): EventColumns {
  if (columns && (columns.length < 2 || columns.length > 3)) {
    throw new LowRankError(
      'INVALID_OPTION',
      `Set the columns option to the user, the item and perhaps the rating, not to ${describeList(columns.map(describe))}.`,
    );
  }
  const [user, item, rating] = columns?.map((name) => findName(name, names)) ?? [];
  const excluded = exclude.map((name) => findName(name, names));
  const open = [...names.keys()].filter((j) => (columns ? [user, item, rating].includes(j) : !excluded.includes(j)));
  const rows = firstRows(grid.rows()).filter(({ at }) => at >= heading.start);
  const holdsNumbers = (j: number): boolean => rows.every(({ fields }) => kindOf(fields[j]) !== 'word');
  const given = names.map((_, j) => heading.names?.[j] ?? '');
  return findEventColumns(given, { user, item, rating }, holdsNumbers, open);
}

/** A log of words alone may have no header. Its first line is an event if its user or item comes again. */
function recursBelow(grid: Grid, { header }: Heading, { user, item }: EventColumns): boolean {
  if (!header) return false;
  const again = (fields: readonly Field[], j: number): boolean => fields[j] !== '' && fields[j] === header.fields[j];
  for (const { at, fields } of grid.rows())
    if (at > header.at && again(fields, user) !== again(fields, item)) return true;
  return false;
}

function gather(
  rows: Iterable<Row>,
  { user, item }: EventColumns,
  values: Float64Array | undefined,
  { missing = [], notes }: Reading,
): Pick<EventFile, 'users' | 'items' | 'ratings'> {
  // One string for each label, however many lines have it.
  const labels = new Map<Field, string>(missing.map((word) => [word, '']));
  const labelOf = (field: Field = ''): string => {
    let label = labels.get(field);
    if (label === undefined) {
      label = detached(toText(field));
      labels.set(detached(field), label);
    }
    return label;
  };
  const [users, items, lacking]: [string[], string[], number[]] = [[], [], []];
  for (const { at, fields } of rows) {
    const who = labelOf(fields[user]);
    const what = labelOf(fields[item]);
    if (who === '' || what === '') {
      lacking.push(at);
      continue;
    }
    if (values) values[users.length] = values[users.length + lacking.length];
    if (values && Math.abs(values[users.length]) === Number.POSITIVE_INFINITY)
      throw new LowRankError('NOT_FINITE', `The rating in line ${at} is infinite. Correct it, or leave it empty.`);
    users.push(who);
    items.push(what);
  }
  if (lacking.length > 0)
    notes.push(`Left out ${plural(lacking.length, 'line')} without a user or an item: ${describeList(lacking)}.`);
  return { users, items, ratings: values?.subarray(0, users.length) };
}
