// Findings about whole rows.

import { describeList } from '../../core/errors.js';
import type { Notice } from '../../core/notices.js';
import { cellAt, labelOf } from '../../core/table/cells.js';
import { widthOf } from '../columns/schema.js';
import { mostAside } from '../model/judge.js';
import type { Subject } from '../subject.js';
import { type Finding, LIKELY } from './finding.js';

/** Of so many rows or more, half cannot lie among the farthest twentieth by chance. */
const LEAST_BATCH = 10;

/** For each row, whether it lies far from the model even without its suspect cells. */
export function misfitRows({ fit, verdict: { misfit } }: Subject): (row: number) => boolean {
  const [median, upper, farthest] = fit.misfits;
  const far = misfit.reduce((count, each) => count + Number(each > farthest), 0);
  const deviateTogether = misfit.length >= LEAST_BATCH && far > misfit.length / 2;
  const reach = Math.max(5 * (upper - median), 3 * (farthest - median), Math.LN2);
  const fence = deviateTogether ? farthest : median + reach;
  return (row) => misfit[row] > fence;
}

/** Whether a row has more suspects than can be set aside. A plain slip speaks for itself, and does not count. */
export function isCrowded({ fit, verdict }: Subject, row: number, findings: readonly Finding[]): boolean {
  const width = widthOf(fit.schema);
  const suspects = findings.filter(({ column, probability, isSlip }) => {
    const { variable } = fit.schema.profiles[column];
    return probability > LIKELY && !isSlip && variable >= 0 && verdict.probability[row * width + variable] > LIKELY;
  });
  return suspects.length > mostAside(width);
}

/** Rows that repeat an earlier one in every cell, where chance would hardly do that. */
export function repeatedRows({ fit, table }: Subject): Notice[] {
  const isTelling = table.columns.some(({ role }) => role === 'id' || role === 'text');
  if (
    !table.named ||
    table.rows < 2 ||
    !(isTelling || fit.schema.numbers.filter(({ lumps }) => lumps.length === 0).length >= 3)
  )
    return [];
  const hashes = new Int32Array(table.rows);
  const word = new Float64Array(1);
  const halves = new Int32Array(word.buffer);
  for (const cells of table.cells) {
    for (let row = 0; row < table.rows; row++) {
      const cell = cells[row];
      let hash = hashes[row];
      if (typeof cell === 'string')
        for (let k = 0; k < cell.length; k++) hash = Math.imul(hash ^ cell.charCodeAt(k), 0x01000193);
      else {
        word[0] = Number(cell) || 0;
        hash = Math.imul(hash ^ halves[0] ^ (halves[1] >>> 15), 0x01000193) ^ halves[1];
      }
      hashes[row] = Math.imul(hash, 0x9e3779b1);
    }
  }
  const firsts = new Map<number, number>();
  const rows: number[] = [];
  hashes.forEach((hash, row) => {
    const first = firsts.get(hash >> 1);
    if (first === undefined) firsts.set(hash >> 1, row);
    else if (table.cells.every((cells) => labelOf(cellAt(cells, row)) === labelOf(cellAt(cells, first))))
      rows.push(row);
  });
  // Many repeats with nothing to tell rows apart are the way of the table.
  if (rows.length === 0 || (!isTelling && rows.length > 1 + table.rows / 20)) return [];
  const message = `${rows.length === 1 ? 'This row repeats' : 'These rows repeat'} an earlier one in every cell: ${describeList(rows)}.`;
  return [{ code: 'REPEATED_ROWS', message, rows }];
}
