import { isMissingWord, isPlain, parseNumber, parseNumeral } from '../text/numbers.js';
import type { NumericColumn } from './columns.js';
import type { Field } from './grid.js';

/** A field of a column of numbers: its value, NaN for a hole, or its text if it is no finite number in the column's unit. */
export function numberOrStray(field: Field, { decimal, units }: Pick<NumericColumn, 'decimal' | 'units'>): Field {
  let value = field;
  if (typeof field === 'string') {
    if (isPlain(field, decimal)) value = parseNumber(field, decimal);
    else if (isMissingWord(field)) return Number.NaN;
    else {
      const numeral = parseNumeral(field, decimal);
      if (numeral && (numeral.unit === '' || units.includes(numeral.unit))) value = numeral.value;
    }
  }
  return typeof value === 'number' && Math.abs(value) === Number.POSITIVE_INFINITY ? String(field) : value;
}

/** Tells whether a field at a position is a number of one of these columns. */
export function numberTest(numeric: readonly NumericColumn[]): (field: string, position: number) => boolean {
  const columns = new Map(numeric.map((column) => [column.position, column]));
  return (field, position) => {
    const column = columns.get(position);
    return column !== undefined && typeof numberOrStray(field, column) === 'number';
  };
}
