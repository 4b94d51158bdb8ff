import Papa from 'papaparse';
import type { Field } from '../table/grid.js';
import { defused, hidesFormula, isFormula } from '../text/formulas.js';
import type { Target } from '../types.js';

export function* csvLines(
  rows: Iterable<readonly Field[]>,
  format: 'csv' | 'tsv',
  isNumber?: Target['isNumber'],
): Generator<string> {
  const delimiter = format === 'csv' ? ',' : '\t';
  const write = (field: Field, position: number): Field => {
    if (typeof field !== 'string') return field;
    const text = isFormula(field) && !isNumber?.(field, position) ? defused(field) : field;
    return Papa.unparse([[text]], { delimiter, quotes: hidesFormula(field) });
  };
  for (const fields of rows) yield `${fields.map(write).join(delimiter)}\n`;
}
