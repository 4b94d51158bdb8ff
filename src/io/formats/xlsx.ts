import type { Archive } from '../binary/zip.js';
import { choosePart } from '../choose.js';
import { damaged, invalidFile, plural } from '../failure.js';
import { requireBytes } from '../limits.js';
import type { Field, Row } from '../table/grid.js';
import type { Document, Reading } from '../types.js';
import { type Cell, walkCells } from './xlsx-cells.js';
import { rewriteXlsx } from './xlsx-rewrite.js';
import { MOST_COLUMNS, openWorkbook, type Workbook } from './xlsx-workbook.js';

/** A slot in a row, and the number or string that it points to. */
const BYTES_PER_FIELD = 32;

export function openXlsx(archive: Archive, reading: Reading): Document {
  const workbook = openWorkbook(archive);
  const { path } = choosePart(workbook.sheets, 'sheet', reading);
  const { rows, margin } = squared(readSheet(archive, path, workbook, reading), reading);

  const rewrite: Document['rewrite'] = ({ format }, edits) => {
    if (format !== 'xlsx') return undefined;
    const cells = edits.map(({ row, position, value }) => ({ row: row.at, col: margin + position, field: value }));
    return rewriteXlsx(archive, path, workbook, cells);
  };
  return { format: 'xlsx', grid: { counts: 'row', rows: () => rows }, rewrite };
}

/** The rows that have a value, each as long as its last one. */
function readSheet(archive: Archive, path: string, workbook: Workbook, reading: Reading): Row[] {
  const rows: { at: number; fields: Field[] }[] = [];
  let [stored, uncomputed] = [0, 0];
  walkCells(archive, path, (cell) => {
    if (cell.value === '') {
      if (cell.formula && cell.type !== 'str') uncomputed++;
      return;
    }
    if (cell.col >= MOST_COLUMNS) throw damaged('workbook', `row ${cell.row} has a cell beyond the last column`);
    if (rows.at(-1)?.at !== cell.row) rows.push({ at: cell.row, fields: [] });
    const { fields } = rows[rows.length - 1];
    for (; fields.length <= cell.col; stored++) fields.push('');
    requireBytes(BYTES_PER_FIELD * stored, 'The sheet', reading);
    fields[cell.col] = toField(cell, workbook);
  });
  if (uncomputed > 0) {
    reading.notes.push(
      `Took ${plural(uncomputed, 'formula')} with no stored result as missing. Open the workbook and save it, to compute them.`,
    );
  }
  return rows;
}

function toField({ value, type, style }: Cell, workbook: Workbook): Field {
  if (type === 'e') return Number.NaN;
  if (type === 'b') return value === '1' ? 'TRUE' : 'FALSE';
  if (type !== 'n' && type !== 's') return value.trim();
  const number = Number(value);
  const field = type === 's' ? workbook.strings[number] : (workbook.dateText(number, style) ?? number);
  if (field === undefined || Number.isNaN(number)) throw damaged('workbook', 'a cell has an impossible value');
  return field;
}

/** Gives all rows one width, without the margin of empty columns on the left. */
function squared(ragged: readonly Row[], reading: Reading): { rows: Row[]; margin: number } {
  let [left, right] = [MOST_COLUMNS, 0];
  for (const { fields } of ragged) {
    const first = fields.findIndex((field) => field !== '');
    if (first >= 0) [left, right] = [Math.min(left, first), Math.max(right, fields.length)];
  }
  if (right === 0) throw invalidFile('The sheet is empty.');
  requireBytes(BYTES_PER_FIELD * ragged.length * (right - left), 'The sheet', reading);
  const rows = ragged.map((row) => {
    if (left === 0 && row.fields.length === right) return row;
    return { at: row.at, fields: Array.from({ length: right - left }, (_, j) => row.fields[left + j] ?? '') };
  });
  return { rows, margin: left };
}
