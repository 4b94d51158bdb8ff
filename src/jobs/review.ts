// The job of a review: a table and a person's verdicts on its findings in; the table with just those changes out.

import { describe } from '../core/errors.js';
import { cellAt, type TableCell } from '../core/table/cells.js';
import type { ByteSource } from '../io/bytes.js';
import { invalidFile, plural } from '../io/failure.js';
import { isFormula } from '../io/text/formulas.js';
import { parseNumber } from '../io/text/numbers.js';
import { type Finding, shown } from './findings.js';
import { readEntries, spells } from './findings-list.js';
import type { Block, TableFile } from './table-file.js';
import { type Change, type Destination, TableWriter } from './table-writer.js';

export type Repair = Pick<Finding, 'value' | 'expected' | 'edited'> & { row: number; column: string };

/** The entries of a list of findings that are marked "yes" or "edited". */
export function readRepairs(bytes: ByteSource): Repair[] {
  const unguarded = (text: string): string => (text[0] === "'" && isFormula(text.slice(1)) ? text.slice(1) : text);
  return readEntries(bytes).flatMap(({ at, kind, row, column, found, expected, mended }) => {
    const verdict = mended.toLowerCase();
    if (verdict === 'no' || verdict === '') return [];
    if (verdict !== 'yes' && verdict !== 'edited')
      throw invalidFile(`Entry ${at} has ${describe(mended)} under "mended". Write yes, no or edited.`);
    if (kind !== 'cell' || !/^[1-9]\d*$/.test(row))
      throw invalidFile(`Entry ${at} is marked as mended, but only a cell with a row's number can be.`);
    const edited = verdict === 'edited';
    if (!edited && expected === '')
      throw invalidFile(`Entry ${at} has nothing under "expected". To empty the cell, mark it as edited.`);
    return { row: Number(row) - 1, column: unguarded(column), value: found, expected: unguarded(expected), edited };
  });
}

export async function applyRepairs(file: TableFile, repairs: readonly Repair[], output: Destination): Promise<void> {
  const { height } = file.sheet;
  const sorted = repairs.toSorted((a, b) => a.row - b.row);
  const beyond = sorted.find(({ row }) => row >= height);
  if (beyond) throw misfit(`it names row ${beyond.row + 1}, and the table has ${plural(height, 'row')}`);
  const writer = new TableWriter(file, output);
  let next = 0;
  for (const block of file.blocks()) {
    const changes = new Map<string, Change>();
    for (; sorted[next]?.row < block.start + block.rows.length; next++) {
      const { row, column } = sorted[next];
      if (changes.has(`${row} ${column}`))
        throw invalidFile(`The list changes row ${row + 1} under ${describe(column)} twice. Keep one.`);
      changes.set(`${row} ${column}`, toChange(sorted[next], block));
    }
    await writer.write(block, [...changes.values()]);
  }
  await writer.end();
}

function toChange({ row, column, value = '', expected = '', edited }: Repair, { start, table }: Block): Change {
  const col = table.columns.findIndex(({ name }) => name === column);
  if (col < 0) throw misfit(`the table has no column ${describe(column)}`);
  const held = shown(cellAt(table.cells[col], row - start));
  if (!spells(String(value), held))
    throw misfit(`row ${row + 1} has ${describe(held ?? '')} under ${describe(column)}, and not ${value}`);
  // A number is written as its column's are. A spreadsheet may have given it a decimal comma.
  const isNumber = !edited && table.columns[col].role === 'number';
  const number = isNumber ? parseNumber(String(expected).replace(',', '.'), '.') : Number.NaN;
  const text: TableCell = expected === '' ? null : String(expected);
  return { row: row - start, col, value: Number.isNaN(number) ? text : number };
}

const misfit = (reason: string): Error => invalidFile(`The list of findings is not for this table: ${reason}.`);
