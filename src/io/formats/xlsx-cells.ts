import type { Archive } from '../binary/zip.js';
import { RichText } from './xlsx-workbook.js';
import { isSet, walkXml } from './xml.js';

/** A cell as it is stored. */
export interface Cell {
  /** From 1. */
  row: number;
  /** From 0. */
  col: number;
  type: string;
  style: number;
  value: string;
  /** A formula that is spread also defines the cells around it. */
  formula?: 'own' | 'spread';
}

/** A range of merged cells, with its last row and column in it. */
export interface Merge {
  /** Such as "B1:C1". */
  reference: string;
  top: number;
  bottom: number;
  left: number;
  right: number;
}

export interface SheetLayout {
  merges: Merge[];
  hiddenRows: Set<number>;
  hiddenCols: [first: number, last: number][];
}

/** Visits every cell of a sheet, empty ones included, in the order of the file. */
export function walkCells(archive: Archive, path: string, visit: (cell: Cell) => void): SheetLayout {
  const layout: SheetLayout = { merges: [], hiddenRows: new Set(), hiddenCols: [] };
  const inline = new RichText();
  let cell: Cell = { row: 0, col: -1, type: 'n', style: 0, value: '' };
  walkXml(archive, path, {
    open(name, attribute) {
      if (name === 'row') {
        cell = { ...cell, row: Number(attribute('r')) || cell.row + 1, col: -1 };
        if (isSet(attribute('hidden'))) layout.hiddenRows.add(cell.row);
      } else if (name === 'col' && isSet(attribute('hidden'))) {
        layout.hiddenCols.push([Number(attribute('min')) - 1, Number(attribute('max')) - 1]);
      } else if (name === 'mergeCell') {
        layout.merges.push(...mergeOf(attribute('ref')));
      } else if (name === 'c') {
        const col = columnOf(attribute('r')) ?? cell.col + 1;
        cell = { row: cell.row, col, type: attribute('t') ?? 'n', style: Number(attribute('s') ?? 0), value: '' };
      } else if (name === 'f') cell.formula = attribute('ref')?.includes(':') ? 'spread' : 'own';
      else inline.open(name);
    },
    close(name, text) {
      if (name === 'v') cell.value = text;
      else if (name === 'is') cell.value = inline.take();
      else if (name === 'c') visit(cell);
      else inline.close(name, text);
    },
  });
  return layout;
}

function mergeOf(reference = ''): Merge[] {
  const [, from, top, to, bottom] = /^([A-Z]{1,3})(\d+):([A-Z]{1,3})(\d+)$/.exec(reference) ?? [];
  const [left, right] = [from, to].map(columnOf);
  return left === undefined || right === undefined
    ? []
    : [{ reference, top: Number(top), bottom: Number(bottom), left, right }];
}

/** "AB12" is in column 27, counted from 0. */
function columnOf(reference: string | undefined): number | undefined {
  const letters = reference && /^[A-Z]+/.exec(reference)?.[0];
  return letters ? [...letters].reduce((col, letter) => 26 * col + letter.charCodeAt(0) - 64, 0) - 1 : undefined;
}
