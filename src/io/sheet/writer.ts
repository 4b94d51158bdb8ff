import { Matrix } from '../../core/matrix.js';
import type { LocatedEdit } from '../table/edits.js';
import type { Field } from '../table/grid.js';
import { numberOrStray, numberTest } from '../table/strays.js';
import { missingTest } from '../table/survey.js';
import { toText } from '../table/tabulate.js';
import type { Editor, ReadOptions } from '../types.js';
import { type WriteFormat, writeMatrix, writeRecords } from '../write.js';
import type { Sheet } from './sheet.js';

export interface SheetWriting extends Pick<ReadOptions, 'missing'> {
  format: WriteFormat;
  /** The names of new columns, whose positions follow the sheet's width. */
  added?: readonly string[];
}

/** Writes a sheet again with edits: in its own bytes where the formats allow, and else as a header and rows. */
export function sheetEditor(sheet: Sheet, writing: SheetWriting): Editor {
  const { document, heading } = sheet;
  const { format, added = [] } = writing;
  const row = heading.header;
  const names = row ? added.map((text, k) => ({ row, position: row.fields.length + k, value: text, text })) : [];
  const held: LocatedEdit[] = [...names];
  const target = { format, added, isNumber: numberTest(sheet.numeric) };
  const inParts = document.editor?.(target);
  return (edits, through) => {
    for (const edit of edits) held.push(edit);
    if (inParts) return inParts(held.splice(0), through);
    if (Number.isFinite(through)) return new Uint8Array();
    return document.rewrite?.(target, held) ?? writeAnew(sheet, held.slice(names.length), writing);
  };
}

function writeAnew(
  sheet: Sheet,
  edits: readonly LocatedEdit[],
  { format, added = [], missing }: SheetWriting,
): Uint8Array {
  const { heading, height, numeric, document } = sheet;
  const numbersOnly = format === 'npy' || format === 'mtx';
  const columns = numbersOnly ? numeric : sheet.columns;
  const positions = [...columns.map(({ position }) => position), ...added.map((_, k) => heading.width + k)];
  const readers = new Map(numeric.map((column) => [column.position, column]));
  const isMissing = missingTest(missing);
  const plain = (field: Field = '', position: number): Field => {
    const column = readers.get(position);
    if (position >= heading.width) return field === '' ? Number.NaN : field;
    if (!column) return toText(field);
    if (isMissing(field)) return Number.NaN;
    return numbersOnly && typeof field === 'number' ? field : numberOrStray(field, column);
  };

  function* rows(): Generator<Field[]> {
    let k = 0;
    for (const row of sheet.rows()) {
      const fields = [...row.fields];
      for (; edits[k]?.row.at === row.at; k++) fields[edits[k].position] = edits[k].value;
      yield positions.map((position) => plain(fields[position], position));
    }
  }
  if (!numbersOnly) {
    const hasNames = added.length > 0 || columns.some(({ named }) => named);
    return writeRecords(
      { names: hasNames ? [...columns.map(({ name }) => name), ...added] : undefined, rows: rows() },
      format,
    );
  }
  const matrix = new Matrix(height, positions.length);
  let k = 0;
  for (const fields of rows())
    for (const field of fields) matrix.data[k++] = typeof field === 'number' ? field : Number.NaN;
  return writeMatrix({ matrix, shape: document.shape }, { format });
}
