import type { Archive } from '../binary/zip.js';
import { choosePart } from '../choose.js';
import { damaged, invalidFile, plural } from '../failure.js';
import { requireBytes } from '../limits.js';
import type { Field, Row } from '../table/grid.js';
import { losesDigits } from '../text/numbers.js';
import type { Document, Reading } from '../types.js';
import { type Cell, type SheetLayout, walkCells } from './xlsx-cells.js';
import { covers, type SheetRows, spreadMerges } from './xlsx-merges.js';
import { type CellEdit, rewriteXlsx } from './xlsx-rewrite.js';
import { MOST_COLUMNS, openWorkbook, type Workbook } from './xlsx-workbook.js';
import { lettersOf } from './xlsx-write.js';

/** A slot in a row, and the number or string that it points to. */
const BYTES_PER_FIELD = 32;
const COMPUTE_THEM = 'Open the workbook and save it, to compute them.';

interface Sheet extends SheetLayout {
  rows: SheetRows;
  /** The references of the formulas that have no result. */
  uncomputed: Set<string>;
}

const referenceOf = ({ row, col }: Pick<Cell, 'row' | 'col'>): string => `${lettersOf(col)}${row}`;

export function openXlsx(archive: Archive, reading: Reading): Document {
  const workbook = openWorkbook(archive);
  const { path } = choosePart(workbook.sheets, 'sheet', reading);
  const sheet = readSheet(archive, path, workbook, reading);
  spreadMerges(sheet.rows, sheet.merges, reading);
  const { rows, cols, right } = squared(sheet, reading);

  const rewrite: Document['rewrite'] = ({ format }, edits) => {
    if (format !== 'xlsx') return undefined;
    const cells = edits.map(({ row, position, value }) => ({
      row: row.at,
      col: cols[position] ?? right + position - cols.length,
      field: value,
    }));
    const formula = cells.map(referenceOf).find((reference) => sheet.uncomputed.has(reference));
    if (formula)
      throw invalidFile(`Formulas such as ${formula} have no results, and would be replaced. ${COMPUTE_THEM}`);
    return rewriteXlsx(archive, path, workbook, ...unmerged(sheet, cells));
  };
  return { format: 'xlsx', grid: { counts: 'row', rows: () => rows }, rewrite };
}

function readSheet(archive: Archive, path: string, workbook: Workbook, reading: Reading): Sheet {
  const rows: SheetRows = new Map();
  const formulas: Cell[] = [];
  let stored = 0;
  const layout = walkCells(archive, path, (cell) => {
    if (cell.formula && cell.type !== 'str') formulas.push(cell);
    if (cell.value === '') return;
    if (cell.col >= MOST_COLUMNS) throw damaged('workbook', `row ${cell.row} has a cell beyond the last column`);
    const fields = rows.get(cell.row) ?? [];
    for (; fields.length <= cell.col; stored++) fields.push('');
    requireBytes(BYTES_PER_FIELD * stored, 'The sheet', reading);
    fields[cell.col] = toField(cell, workbook);
    rows.set(cell.row, fields);
  });

  // XlsxWriter stores 0 for every result, and asks for all to be computed when the workbook is opened.
  const computed = new Set(formulas.filter(({ value }) => Number(value) !== 0).map(({ col }) => col));
  const uncomputed = formulas.filter(({ value, col }) => value === '' || (workbook.isStale && !computed.has(col)));
  for (const { row, col, value } of uncomputed) if (value !== '') (rows.get(row) as Field[])[col] = Number.NaN;
  if (uncomputed.length > 0)
    reading.notes.push(
      `Took ${plural(uncomputed.length, 'formula')} with no stored result as missing. ${COMPUTE_THEM}`,
    );
  return { ...layout, rows, uncomputed: new Set(uncomputed.map(referenceOf)) };
}

function toField({ value, type, style }: Cell, workbook: Workbook): Field {
  if (type === 'e') return Number.NaN;
  if (type === 'b') return value === '1' ? 'TRUE' : 'FALSE';
  if ((type !== 'n' && type !== 's') || losesDigits(value)) return value.trim();
  const number = Number(value);
  const field = type === 's' ? workbook.strings[number] : (workbook.dateText(number, style) ?? number);
  if (field === undefined || Number.isNaN(number)) throw damaged('workbook', 'a cell has an impossible value');
  return field;
}

/** Gives all rows one width, without the empty columns on the left. `cols` has the sheet's column for each field. */
function squared(sheet: Sheet, reading: Reading): { rows: Row[]; cols: number[]; right: number } {
  let [left, right] = [MOST_COLUMNS, 0];
  for (const fields of sheet.rows.values()) {
    const first = fields.findIndex((field) => field !== '');
    if (first >= 0) [left, right] = [Math.min(left, first), Math.max(right, fields.length)];
  }
  const used = {
    rows: [...sheet.rows.keys()],
    cols: Array.from({ length: Math.max(right - left, 0) }, (_, j) => left + j),
  };
  const shown = {
    rows: used.rows.filter((at) => !sheet.hiddenRows.has(at)),
    cols: used.cols.filter((col) => !sheet.hiddenCols.some(([first, last]) => col >= first && col <= last)),
  };
  noteHidden(used.rows.length - shown.rows.length, used.cols.length - shown.cols.length, reading);
  const { rows: numbers, cols } = reading.skipHidden ? shown : used;
  if (cols.length === 0 || numbers.length === 0) throw invalidFile('The sheet is empty.');
  requireBytes(BYTES_PER_FIELD * numbers.length * cols.length, 'The sheet', reading);
  const rows = numbers.map((at) => {
    const fields = sheet.rows.get(at) as Field[];
    return {
      at,
      fields: cols.length === right && fields.length === right ? fields : cols.map((col) => fields[col] ?? ''),
    };
  });
  return { rows, cols, right };
}

function noteHidden(rows: number, cols: number, { skipHidden, notes }: Reading): void {
  const hidden = [rows > 0 && plural(rows, 'hidden row'), cols > 0 && plural(cols, 'hidden column')].filter(Boolean);
  if (hidden.length === 0) return;
  notes.push(
    skipHidden
      ? `Left out ${hidden.join(' and ')}.`
      : `Read ${hidden.join(' and ')} with the rest. To leave out what is hidden, set the skipHidden option.`,
  );
}

/** A merged range with an edit in it is split, and its other cells get the value that they showed. */
function unmerged({ rows, merges }: Sheet, edits: readonly CellEdit[]): [CellEdit[], Set<string>] {
  const split = merges.filter((merge) => edits.some(({ row, col }) => covers(merge, row, col)));
  const cells = new Map<string, CellEdit>();
  for (const merge of split) {
    for (let row = merge.top; row <= merge.bottom && rows.has(row); row++) {
      for (const [col, field] of (rows.get(row) as Field[]).entries()) {
        const isCovered = covers(merge, row, col) && (row > merge.top || col > merge.left);
        if (isCovered) cells.set(referenceOf({ row, col }), { row, col, field });
      }
    }
  }
  for (const edit of edits) cells.set(referenceOf(edit), edit);
  return [
    [...cells.values()].sort((a, b) => a.row - b.row || a.col - b.col),
    new Set(split.map(({ reference }) => reference)),
  ];
}
