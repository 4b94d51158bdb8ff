import { invalidFile, plural } from '../failure.js';
import { describeRow, filled, type Grid, isBlank, kindOf, type Row } from './grid.js';
import { type Heading, isComment } from './heading.js';

const SUMMARY = /^((grand |sub)?totals?|sum|mean|average|summe|gesamt|totale|totaal|итого|合计|合計)\s*:?$/i;

/** The rows of data: no blank rows, comments, or totals and footnotes at the end. Says in `notes` what it left out. */
export function* bodyRows(grid: Grid, heading: Heading, notes: string[] = []): Generator<Row> {
  if (grid.names) return yield* grid.rows();
  const leftOut: Row[] = [];
  /** Rows that are a footer, unless more data follows. */
  let held: Row[] = [];
  let previous = heading.start;
  let [afterGap, last] = [false, heading.start];

  for (const row of grid.rows()) {
    if (row.at < heading.start) continue;
    // A sheet does not store its blank rows.
    afterGap ||= grid.counts === 'row' && row.at > last + 1;
    last = row.at;
    if (isBlank(row)) {
      afterGap = true;
      continue;
    }
    if (isComment(row) && (row.fields.length !== heading.width || isFootnote(row))) {
      leftOut.push(row);
    } else if (row.at > previous && isFooter(row, afterGap || held.length > 0 || row.fields.length < heading.width)) {
      held.push(row);
    } else {
      for (const data of held) yield checkWidth(grid, data, heading);
      yield checkWidth(grid, row, heading);
      [held, previous] = [[], row.at];
    }
    afterGap = false;
  }

  const count = leftOut.length + held.length;
  if (count === 0) return;
  const more = count > 1 ? ` and ${plural(count - 1, `more ${grid.counts}`)}` : '';
  notes.push(`Left out ${describeRow(grid, held[0] ?? leftOut[0])}${more}, as totals or remarks.`);
}

function isFooter(row: Row, standsApart: boolean): boolean {
  const label = row.fields.find((field) => field !== '');
  if (typeof label === 'string' && SUMMARY.test(label)) return true;
  return standsApart && isFootnote(row);
}

function isFootnote(row: Row): boolean {
  const fields = filled(row);
  return fields.length <= 2 && fields.every((field) => kindOf(field) === 'word');
}

/** A field too few or too many shifts the ones after it, so it is never guessed at. Spare empty fields are harmless. */
function checkWidth(grid: Grid, row: Row, { names, width }: Heading): Row {
  const { fields, at } = row;
  if (fields.length === width || grid.delimiter === undefined) return row;
  const spare = fields.length > width ? fields.slice(width) : names?.slice(fields.length);
  if (spare?.every((field) => field === '')) return row;
  const advice =
    fields.length > width
      ? 'Put quotes around a field that holds the delimiter, or set the delimiter option.'
      : 'Leave a missing cell empty but keep its delimiter, or set the delimiter option.';
  throw invalidFile(
    `Line ${at} has ${plural(fields.length, 'field')}, but ${names ? 'the header has' : 'the others have'} ${width}. ${advice}`,
  );
}
