// Merged cells. A sheet stores the value in the first of them, and shows it across them all.

import { plural } from '../failure.js';
import { type Field, kindOf } from '../table/grid.js';
import type { Reading } from '../types.js';
import type { Merge } from './xlsx-cells.js';

/** The fields of each row that has any, by its number in the sheet. */
export type SheetRows = Map<number, Field[]>;

/** Gives every cell the value that the sheet shows in it, and makes one header of a row of groups and the row below. */
export function spreadMerges(rows: SheetRows, merges: readonly Merge[], reading: Reading): void {
  const width = [...rows.values()].reduce((most, { length }) => Math.max(most, length), 0);
  const filled = merges.filter((merge) => firstIn(rows, merge) !== '').sort((a, b) => a.top - b.top);
  const firstNumbers = [...rows].find(([, fields]) => fields.some(isNumber))?.[0] ?? Number.POSITIVE_INFINITY;
  const wide = filled.filter((merge) => isCaption(rows, merge));
  const groups = wide.filter((merge) => merge.bottom < firstNumbers && headsGroup(rows, merge, filled, reading));
  const repeated = filled.filter((merge) => !isCaption(rows, merge));

  for (const merge of [...repeated, ...groups]) spread(rows, merge, width);
  const inData = repeated.filter(({ bottom }) => !groups.some(({ top }) => bottom <= top + 1));
  if (inData.length > 0) {
    reading.notes.push(
      `Repeated the value of ${plural(inData.length, 'merged range')}, such as ${inData[0].reference}, in each of its cells.`,
    );
  }
  for (const at of new Set(groups.map(({ top }) => top))) joinHeaders(rows, at);
}

const isNumber = (field: Field): boolean => kindOf(field) === 'number';

const firstIn = (rows: SheetRows, { top, left }: Merge): Field => rows.get(top)?.[left] ?? '';

/** Words across columns are a title, a remark or the name of a group, and not a value of each. */
const isCaption = (rows: SheetRows, merge: Merge): boolean =>
  merge.right > merge.left && !isNumber(firstIn(rows, merge));

function headsGroup(
  rows: SheetRows,
  merge: Merge,
  merges: readonly Merge[],
  { header, skipRows = 0 }: Reading,
): boolean {
  const { top, bottom, left, right } = merge;
  const [own = [], below = []] = [rows.get(top), rows.get(top + 1)];
  if (header === false || top <= skipRows || bottom > top) return false;
  const isAlone = own.filter((field) => field !== '').length === 1;
  if (isAlone && below.findIndex((field) => field !== '') >= left) return false;
  if (namesAll(below, own)) return false;
  const isNamed = below.length > right && below.slice(left, right + 1).every((field) => field !== '');
  // Years may stand under a group, but then a name that spans both rows says that they are no data.
  return isNamed && (!below.some(isNumber) || merges.some((other) => other.top <= top && other.bottom > top));
}

/** Whether the lower row needs no help: it has a different word under every column. */
function namesAll(lower: readonly Field[], upper: readonly Field[]): boolean {
  const names = lower.filter((field) => field !== '');
  const isComplete = upper.every((field, col) => field === '' || (lower[col] ?? '') !== '');
  return isComplete && !names.some(isNumber) && new Set(names).size === names.length;
}

function spread(rows: SheetRows, merge: Merge, width: number): void {
  const value = firstIn(rows, merge);
  for (let at = merge.top; at <= merge.bottom; at++) {
    const fields = rows.get(at);
    if (!fields) return;
    for (let col = merge.left; col <= Math.min(merge.right, width - 1); col++) {
      while (fields.length < col) fields.push('');
      fields[col] = value;
    }
  }
}

function joinHeaders(rows: SheetRows, at: number): void {
  const [upper = [], lower = []] = [rows.get(at), rows.get(at + 1)];
  const names = Array.from({ length: Math.max(upper.length, lower.length) }, (_, col) =>
    [...new Set([upper[col] ?? '', lower[col] ?? ''])].join(' ').trim(),
  );
  rows.delete(at);
  rows.set(at + 1, names);
}

export const covers = ({ top, bottom, left, right }: Merge, row: number, col: number): boolean =>
  row >= top && row <= bottom && col >= left && col <= right;
