import type { LocatedEdit } from '../table/edits.js';
import type { Row } from '../table/grid.js';
import { namesRows, toText } from '../table/tabulate.js';
import type { Document, ReadOptions } from '../types.js';
import type { WriteFormat } from '../write.js';
import type { Sheet } from './sheet.js';
import { sheetEditor } from './writer.js';

/** A row for each numeric column of the sheet, led by its name. Edits go back into the sheet, the way round that it is. */
export function transposed(sheet: Sheet, { missing }: ReadOptions): Document {
  const { document, numeric } = sheet;
  const variables = [...sheet.rows()];
  const taken = new Set(numeric.map(({ position }) => position));
  const names = sheet.columns
    .filter(({ position }) => !taken.has(position))
    .map(({ position }) => variables.map(({ fields }) => toText(fields[position] ?? '')))
    .find(namesRows);

  function* rows(): Generator<Row> {
    for (const [k, { name, position }] of numeric.entries())
      yield { at: k + 1, fields: [name, ...variables.map(({ fields }) => fields[position] ?? '')] };
  }
  const turned = (edit: LocatedEdit): LocatedEdit => ({
    ...edit,
    row: variables[edit.position - 1],
    position: numeric[edit.row.at - 1].position,
  });
  return {
    format: document.format,
    grid: {
      counts: 'row',
      rows,
      names: ['sample', ...(names ?? variables.map((_, i) => `row ${i + 1}`))],
      delimiter: document.grid.delimiter,
    },
    rewrite({ format }, edits) {
      const sorted = edits.map(turned).sort((a, b) => a.row.at - b.row.at || a.position - b.position);
      return sheetEditor(sheet, { format: format as WriteFormat, missing })(sorted, Number.POSITIVE_INFINITY);
    },
  };
}
