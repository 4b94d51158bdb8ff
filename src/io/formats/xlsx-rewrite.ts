// Replaces cells in the XML of one sheet. Styles, charts and the other sheets are carried over as they are.

import { type Archive, zip } from '../binary/zip.js';
import { decodeUtf8 } from '../bytes.js';
import { invalidFile } from '../failure.js';
import type { Field } from '../table/grid.js';
import { type Cell, walkCells } from './xlsx-cells.js';
import { WORKBOOK_LINKS_PATH, WORKBOOK_PATH, type Workbook } from './xlsx-workbook.js';
import { cellXml, lettersOf } from './xlsx-write.js';

const CELL = /<(\w+:)?c(\s[^<>]*?)?(?:\/>|>.*?<\/\1c>)/gs;
const MERGE = /<(\w+:)?mergeCell\s+ref=["']([^"']*)["']\s*(?:\/>|><\/\1mergeCell>)/g;
/** The range in use. It is optional, and some readers look no further. */
const DIMENSION = /<(\w+:)?dimension\b[^<>]*\/>/;
/** The order in which formulas are computed. Excel rebuilds it, and calls a file damaged if it lists a plain cell. */
const CALCULATION_CHAIN = 'xl/calcChain.xml';

export interface CellEdit {
  row: number;
  col: number;
  field: Field;
}

type Stored = Omit<Cell, 'value'>;

/** What takes the place of one stored cell: itself or a new one, and new ones where the sheet stores none. */
interface Replacement {
  before: NewCell[];
  own?: NewCell;
  after: NewCell[];
}

interface NewCell {
  attributes: string;
  field: Field | boolean;
}

/**
 * @param edits - In the order of the sheet.
 * @param split - The references of merged ranges that are to be so no longer.
 */
export function rewriteXlsx(
  archive: Archive,
  path: string,
  workbook: Workbook,
  edits: readonly CellEdit[],
  split: ReadonlySet<string>,
): Uint8Array {
  const cells: Stored[] = [];
  const filled: Stored[][] = [];
  walkCells(archive, path, ({ value, ...cell }) => {
    cells.push(cell);
    filled[cell.col] ??= [];
    if (value !== '') filled[cell.col].push(cell);
  });
  // The middle of a column is clear of its heading and its totals.
  const typical = filled.map((column): Stored | undefined => column[column.length >> 1]);

  const replacements = new Map<number, Replacement>();
  const firstOfRow = new Map<number, number>();
  for (let k = cells.length - 1; k >= 0; k--) firstOfRow.set(cells[k].row, k);
  for (const edit of edits) {
    let k = firstOfRow.get(edit.row) as number;
    while (cells[k + 1]?.row === edit.row && cells[k + 1].col <= edit.col) k++;
    const own = cells[k].col === edit.col ? cells[k] : undefined;
    if (own?.formula === 'spread') {
      throw invalidFile(`A cell to replace in row ${own.row} has a formula that fills others too. Write CSV.`);
    }
    const replacement = replacements.get(k) ?? { before: [], after: [] };
    const cell = newCell(edit, own, typical[edit.col], workbook);
    if (own) replacement.own = cell;
    else if (edit.field !== '') replacement[edit.col < cells[k].col ? 'before' : 'after'].push(cell);
    replacements.set(k, replacement);
  }
  const isWider = edits.some(({ col }) => col >= filled.length);

  const parts = archive.readAll();
  const change = (part: string, edit: (xml: string) => string): void => {
    const bytes = parts.get(part);
    if (bytes) parts.set(part, new TextEncoder().encode(edit(decodeUtf8(bytes))));
  };
  change(path, (xml) => replaceCells(isWider ? xml.replace(DIMENSION, '') : xml, replacements, cells.length));
  if (split.size > 0) change(path, (xml) => withoutMerges(xml, split));
  parts.delete(CALCULATION_CHAIN);
  for (const list of ['[Content_Types].xml', WORKBOOK_LINKS_PATH]) {
    change(list, (xml) => xml.replace(/<[^<>]*\/>/g, (entry) => (entry.includes('calcChain.xml') ? '' : entry)));
  }
  // The stored results of formulas may rest on the old values.
  change(WORKBOOK_PATH, (xml) =>
    xml.replace(/\sfullCalcOnLoad="\w*"/, '').replace(/<(\w+:)?calcPr\b/, '$& fullCalcOnLoad="1"'),
  );
  return zip(parts);
}

/** A date or a truth value is stored as its column's are, and not as the text that it was read as. */
function newCell(
  { row, col, field }: CellEdit,
  own: Stored | undefined,
  typical: Stored | undefined,
  workbook: Workbook,
): NewCell {
  const styled = (style: number | undefined, value: NewCell['field']): NewCell => ({
    attributes: ` r="${lettersOf(col)}${row}"${style ? ` s="${style}"` : ''}`,
    field: value,
  });
  const { style } = own ?? typical ?? {};
  if (typeof field === 'number') return styled(style, field);
  if (typical?.type === 'b' && /^(TRUE|FALSE)$/.test(field)) return styled(style, field === 'TRUE');
  for (const cell of [own, typical]) {
    const serial = cell && workbook.dateSerial(field, cell.style);
    if (serial !== undefined) return styled(cell?.style, serial);
  }
  return styled(style, field);
}

/** The count of ranges is optional, and Excel calls an empty list of them damage. */
function withoutMerges(xml: string, split: ReadonlySet<string>): string {
  return xml
    .replace(MERGE, (element, _, reference) => (split.has(reference) ? '' : element))
    .replace(/(<(?:\w+:)?mergeCells)\b[^<>]*>/, '$1>')
    .replace(/<(\w+:)?mergeCells>\s*<\/\1mergeCells>/, '');
}

function replaceCells(xml: string, replacements: ReadonlyMap<number, Replacement>, stored: number): string {
  let count = 0;
  const replaced = xml.replace(CELL, (cell: string, prefix?: string) => {
    const replacement = replacements.get(count++);
    if (!replacement) return cell;
    const { before, own, after } = replacement;
    const write = ({ attributes, field }: NewCell): string => cellXml(attributes, field, prefix);
    return [...before.map(write), own ? write(own) : cell, ...after.map(write)].join('');
  });
  if (count === stored) return replaced;
  throw invalidFile('The cells of this workbook cannot be replaced in place. Write CSV.');
}
