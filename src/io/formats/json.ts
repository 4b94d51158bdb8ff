import { concatenate } from '../bytes.js';
import { requireBytes } from '../limits.js';
import type { LocatedEdit } from '../table/edits.js';
import type { Field, Grid, Row } from '../table/grid.js';
import type { TextFile } from '../text/encoding.js';
import { isPlain } from '../text/numbers.js';
import type { Document, Reading } from '../types.js';
import { findLayout } from './json-layout.js';
import { parseJson, parseSpans } from './json-syntax.js';

/** The text, and the tree that it becomes, against the size of the file. It also keeps the text within one string. */
const EXPANSION = 8;

export function openJson(file: TextFile, reading: Reading): Document {
  requireBytes(EXPANSION * file.bytes.length, 'Parsing the JSON', reading);
  const text = file.decode();
  const { root, isLines } = parseJson(text, reading.format === 'jsonl');
  const format = isLines ? 'jsonl' : 'json';
  const layout = findLayout(root, reading);
  const records = layout.rowsOf(root);

  function* rows(): Generator<Row> {
    for (const [k, record] of records.entries()) yield { at: k + 1, fields: record.map(toField) };
  }
  const grid: Grid = { counts: 'record', rows, names: layout.names?.map((name) => name.trim().normalize()) };
  // Bare arrays may open with a row of names, but a row without a string is never one.
  const header = reading.header ?? (records[0]?.some((cell) => typeof cell === 'string') ? undefined : false);

  const rewrite: Document['rewrite'] = ({ format: wanted }, edits) => {
    // Bytes that could not be decoded cannot be encoded again.
    if (wanted !== format || text.includes('\ufffd')) return undefined;
    const patched = patch(text, layout.rowsOf(parseSpans(text, isLines)), records, edits);
    return patched === undefined ? undefined : concatenate([file.bytes.subarray(0, file.start), file.encode(patched)]);
  };
  return { format, grid, header, shape: layout.shape, rewrite };
}

export function toField(cell: unknown): Field {
  if (typeof cell === 'number') return cell;
  return cell === null || cell === undefined ? Number.NaN : String(cell).trim();
}

/** The text with new values at their spans, or undefined if a record has no key for one of them. */
function patch(
  text: string,
  spans: unknown[][],
  records: unknown[][],
  edits: readonly LocatedEdit[],
): string | undefined {
  const changes: { from: number; to: number; literal: string }[] = [];
  for (const { row, position, value, text: styled } of edits) {
    const span = spans[row.at - 1][position];
    if (typeof span !== 'string') return undefined;
    const [from, to] = span.split(' ').map(Number);
    const isBoolean = /^(true|false)$/.test(styled) && records.some((record) => typeof record[position] === 'boolean');
    const isBare = isBoolean || (typeof value === 'number' && isPlain(styled, '.'));
    const literal = isBare ? styled : JSON.stringify(value === '' ? null : value);
    changes.push({ from, to, literal });
  }
  let [patched, copied] = ['', 0];
  for (const { from, to, literal } of changes.sort((a, b) => a.from - b.from)) {
    patched += text.slice(copied, from) + literal;
    copied = to;
  }
  return patched + text.slice(copied);
}
