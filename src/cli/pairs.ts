// The file of `complete --pairs`: lines that start with the label of a row and the label of a column.

import type { CompletionModel } from '../completion/index.js';
import { describe, describeList } from '../core/errors.js';
import { invalidFile, plural } from '../io/failure.js';
import { csvGrid } from '../io/formats/csv.js';
import { TextFile } from '../io/text/encoding.js';
import { nameOf, readBytes } from './files.js';
import { type InputFlags, naming } from './input.js';
import { type Estimate, placesOf, type Ratings } from './ratings.js';
import { printNote } from './terminal.js';

/** Labels that have no ratings are numbered on from those that have. */
export interface Pairs extends Pick<Ratings, 'rowNames' | 'columns'> {
  cells: [row: number, col: number][];
}

/** The cells that the lines name. Lines above the first of them are a heading, if they name nothing that is known. */
export async function readPairs(path: string, ratings: Ratings, { encoding, transpose }: InputFlags): Promise<Pairs> {
  const bytes = await readBytes(path);
  const sides = [ratings.rowNames, ratings.columns].map(placesOf);
  const [rows, cols] = sides;
  const cells: Pairs['cells'] = [];
  const heading: number[] = [];
  naming(path, () => {
    const reading = { encoding, notes: [] };
    let [swapped, begun] = [Boolean(transpose), false];
    for (const { at, fields } of csvGrid(new TextFile(bytes, reading), reading).rows()) {
      const typed = fields.map((field) => String(field).trim().normalize());
      if (typed.every((field) => /^[-=_]*$/.test(field))) continue;
      const [first, second = ''] = typed;
      const labels = swapped ? [second, first] : [first, second];
      begun ||= rows.has(labels[0]) || cols.has(labels[1]);
      if (!begun) {
        heading.push(at);
        // Rows and columns may both be numbered from 1, so only the header can show that they come the other way round.
        const place = [first, second].findIndex((name) => name.toLowerCase() === ratings.firstHeading?.toLowerCase());
        if (place === 1) swapped = !transpose;
        begun = place >= 0 && second !== '';
      } else if (labels.includes('')) {
        throw invalidFile(`Line ${at} lacks the label of its row or its column.`);
      } else {
        const [row, col] = sides.map((side, k) => side.get(labels[k]) ?? side.set(labels[k], side.size).size - 1);
        cells.push([row, col]);
      }
    }
    if (!cells.some(([row, col]) => row < ratings.known.rows || col < ratings.known.cols))
      throw invalidFile('No line starts with a row and a column of the ratings.');
  });
  if (heading.length > 0)
    printNote(`${nameOf(path)}: Took line${heading.length > 1 ? 's' : ''} ${describeList(heading)} as a heading.`);
  const [rowNames, columns] = sides.map((side) => [...side.keys()]);
  const unseen = [...rowNames.slice(ratings.known.rows), ...columns.slice(ratings.known.cols)];
  if (unseen.length > 0) {
    const count = cells.filter(([row, col]) => row >= ratings.known.rows || col >= ratings.known.cols).length;
    printNote(
      `${nameOf(path)}: Answered ${plural(count, 'pair')} with an average, since there are no ratings for ${describeList(unseen.map(describe))}.`,
    );
  }
  return { cells, rowNames, columns };
}

/** An unseen row gets its column's mean estimate, an unseen column its row's, and both the mean of the ratings. */
export function answerPairs({ cells }: Pairs, { known }: Ratings, predict: CompletionModel['predict']): Estimate[] {
  const { rows, cols, data } = known;
  const means = new Map<string, number>();
  const mean = (key: string, count: number, entry: (k: number) => number): number => {
    let sum = means.get(key) ?? 0;
    if (!means.has(key)) for (let k = 0; k < count; k++) sum += entry(k) / count;
    means.set(key, sum);
    return sum;
  };
  const estimate = (row: number, col: number): number => {
    if (row < rows) return col < cols ? predict(row, col) : mean(`row ${row}`, cols, (j) => predict(row, j));
    return col < cols ? mean(`column ${col}`, rows, (i) => predict(i, col)) : mean('all', data.length, (k) => data[k]);
  };
  return cells.map(([row, col]) => ({ row, col, value: estimate(row, col) }));
}
