// What a column is for, told from its name and cells. In doubt it is given a role in which it is never changed.

import { type ColumnCells, labelOf, numberIn, saysNothing, type TableCell } from './cells.js';
import { layoutOf } from './dates.js';

export const ROLES = ['number', 'category', 'date', 'id', 'text'] as const;

/** Numbers, categories and dates are checked and filled. Identifiers and text are carried along. */
export type ColumnRole = (typeof ROLES)[number];

/** A role is told from this many cells at most, spread over the column. */
const SURVEYED = 2048;
/** The share of a column's known cells that must be numbers, or dates. The rest are then typing errors. */
const MOSTLY = 0.8;

const ID_WORDS = 'id|ids|uuid|guid|key|no|nr|number|code|zip|zipcode|postcode|phone|barcode|sku|ean|upc|isbn|fips|ref';
const ID_NAME = new RegExp(`(^| )(${ID_WORDS})$|^(id|zip|phone|serial) |^([a-z]{1,2}id|#|index|row|unnamed: 0|)$`);
/** These end as an identifier's name does, and are quantities. */
const QUANTITY_NAME = /^(aid|bid|lid|mid)$|\b(total|count|mean|average|reynolds|mach|atomic|copy|octane) n(o|umber)$/;

/** Whether a name is one that people give to identifiers: `PID`, `Sample No`, `customerNumber`. */
export function namesIdentifier(name: string): boolean {
  const words = name
    .replace(/([a-z])([A-Z])/g, '$1 $2')
    .replace(/[\s_.-]+/g, ' ')
    .trim()
    .toLowerCase();
  return (ID_NAME.test(words) || words.endsWith('#')) && !QUANTITY_NAME.test(words);
}

export function roleOf(name: string, cells: ColumnCells): ColumnRole {
  const known = survey(cells).filter((cell) => !saysNothing(cell));
  if (known.length === 0) return cells.every((cell) => cell === null || Number.isNaN(cell)) ? 'number' : 'text';
  const numbers = known.map(numberIn).filter((x) => !Number.isNaN(x));
  if (numbers.length >= MOSTLY * known.length) return isNumbering(name, cells, known, numbers) ? 'id' : 'number';
  if (layoutOf(known.slice(0, 4)).dates > 0 && layoutOf(known).dates >= MOSTLY * known.length) return 'date';

  const counts = new Map<string, number>();
  for (const cell of known) counts.set(labelOf(cell), (counts.get(labelOf(cell)) ?? 0) + 1);
  const singles = [...counts.values()].filter((count) => count === 1).length;
  const levels = counts.size - singles;
  const few = levels <= Math.min(64, known.length / 2) || levels <= Math.min(256, known.length / 8);
  if (namesIdentifier(name) && counts.size > 12) return 'id';
  if (few && levels > 0 && singles <= known.length / 5) return 'category';
  return namesIdentifier(name) || (singles === known.length && known.every(isCode)) ? 'id' : 'text';
}

function survey(cells: ColumnCells): TableCell[] {
  const size = Math.min(cells.length, SURVEYED);
  const stride = cells.length / size;
  // The golden ratio keeps the picks from falling in step with a period of the rows.
  const picks = Array.from({ length: size }, (_, k) => cells[Math.floor(stride * (k + ((k * 0.618034) % 1)))]);
  return picks.filter((cell) => !Number.isNaN(cell));
}

/** Whether a column of numbers names things instead of measuring them. */
function isNumbering(name: string, cells: ColumnCells, known: TableCell[], numbers: number[]): boolean {
  if (!numbers.every(Number.isInteger)) return false;
  if (namesIdentifier(name)) return true;
  const padded = known.filter((cell) => typeof cell === 'string' && /^0\d+$/.test(cell)).length;
  const tooLong = known.filter((cell) => typeof cell !== 'number' && !Number.isSafeInteger(numberIn(cell) || 0)).length;
  if (Math.max(padded, tooLong) > known.length / 20) return true;
  const width = String(numbers[0]).length;
  const sameWidth = width >= 9 && numbers.every((x) => x > 0 && String(x).length === width);
  return (sameWidth && numbers.length >= 10 && !numbers.every((x) => x % 10 === 0)) || countsUp(cells);
}

/** Rising, and mostly by one. A table that is merely sorted by some amount takes larger steps. */
function countsUp(cells: ColumnCells): boolean {
  let [ones, falls] = [0, 0];
  for (let i = 1; i < cells.length; i++) {
    const rise = numberIn(cells[i]) - numberIn(cells[i - 1]);
    ones += Number(rise === 1);
    falls += Number(rise <= 0);
  }
  return cells.length >= 5 && ones >= cells.length / 2 && falls <= cells.length / 100;
}

function isCode(cell: TableCell): boolean {
  return /^\S*\d\S*$/.test(labelOf(cell));
}
