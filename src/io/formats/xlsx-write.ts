// The least that spreadsheets accept as a workbook: one sheet, with its strings in its cells.

import { LowRankError } from '../../core/errors.js';
import { zip } from '../binary/zip.js';
import { encodeLines } from '../bytes.js';
import type { Field } from '../table/grid.js';
import { MOST_COLUMNS, MOST_ROWS, WORKBOOK_LINKS_PATH, WORKBOOK_PATH } from './xlsx-workbook.js';

const SHEET_PATH = 'xl/worksheets/sheet1.xml';
const DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
const SCHEMAS = 'http://schemas.openxmlformats.org';
const MAIN = `${SCHEMAS}/spreadsheetml/2006/main`;
const LINKS = `${SCHEMAS}/officeDocument/2006/relationships`;

const link = (type: string, target: string): string =>
  `<Relationships xmlns="${SCHEMAS}/package/2006/relationships"><Relationship Id="rId1" Type="${LINKS}/${type}" Target="${target}"/></Relationships>`;
const override = (path: string, type: string): string =>
  `<Override PartName="/${path}" ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.${type}+xml"/>`;

export function writeXlsx(rows: Iterable<readonly Field[]>): Uint8Array {
  const parts = {
    '[Content_Types].xml': [
      `<Types xmlns="${SCHEMAS}/package/2006/content-types">`,
      '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>',
      '<Default Extension="xml" ContentType="application/xml"/>',
      `${override(WORKBOOK_PATH, 'sheet.main')}${override(SHEET_PATH, 'worksheet')}</Types>`,
    ],
    '_rels/.rels': [link('officeDocument', WORKBOOK_PATH)],
    [WORKBOOK_PATH]: [
      `<workbook xmlns="${MAIN}" xmlns:r="${LINKS}">`,
      '<sheets><sheet name="Sheet1" sheetId="1" r:id="rId1"/></sheets></workbook>',
    ],
    [WORKBOOK_LINKS_PATH]: [link('worksheet', SHEET_PATH.slice('xl/'.length))],
    [SHEET_PATH]: sheetLines(rows),
  };
  return zip(new Map(Object.entries(parts).map(([path, lines]) => [path, encodeLines(declared(lines))])));
}

/** A cell with a value. Its type says that text is text, so no formula needs an apostrophe. */
export function cellXml(attributes: string, field: Field | boolean, prefix = ''): string {
  const element = (name: string, inner: string, own = ''): string =>
    `<${prefix}${name}${own}>${inner}</${prefix}${name}>`;
  if (field === '') return element('c', '', attributes);
  if (typeof field === 'boolean') return element('c', element('v', field ? '1' : '0'), `${attributes} t="b"`);
  if (Number.isNaN(field)) return element('c', element('v', '#N/A'), `${attributes} t="e"`);
  if (typeof field === 'number') return element('c', element('v', String(field)), attributes);
  const text = element('t', escaped(field), ' xml:space="preserve"');
  return element('c', element('is', text), `${attributes} t="inlineStr"`);
}

function* declared(lines: Iterable<string>): Generator<string> {
  yield DECLARATION;
  yield* lines;
}

function* sheetLines(rows: Iterable<readonly Field[]>): Generator<string> {
  yield `<worksheet xmlns="${MAIN}"><sheetData>`;
  let at = 0;
  for (const fields of rows) {
    if (++at > MOST_ROWS || fields.length > MOST_COLUMNS) {
      throw new LowRankError('TOO_LARGE', `A sheet holds ${MOST_ROWS} rows of ${MOST_COLUMNS} columns. Write CSV.`);
    }
    const cells = fields.map((field, col) => (field === '' ? '' : cellXml(` r="${lettersOf(col)}${at}"`, field)));
    yield `<row r="${at}">${cells.join('')}</row>`;
  }
  yield '</sheetData></worksheet>';
}

/** Column 27, counted from 0, is "AB". */
export const lettersOf = (col: number): string =>
  (col < 26 ? '' : lettersOf(Math.floor(col / 26) - 1)) + String.fromCharCode(65 + (col % 26));

/** XML cannot hold most control characters, so Excel spells them as "_x0007_". */
function escaped(text: string): string {
  const codeOf = (character: string): string => character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0');
  return text
    .replace(/_(?=x[\dA-Fa-f]{4}_)|[^\P{Cc}\t\n]|[\ufffe\uffff]/gu, (character) => `_x${codeOf(character)}_`)
    .replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);
}
