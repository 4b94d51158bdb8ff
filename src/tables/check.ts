// From a verdict to what a user is told: the findings, their reasons, and the table with the sure ones mended.

import { type Notice, noticed } from '../core/notices.js';
import { cellAt, type TableCell } from '../core/table/cells.js';
import { widthOf } from './columns/schema.js';
import { type Finding, isSure, LIKELY } from './findings/finding.js';
import { type CellMatrices, cellMatrices, rowScoresOf, valuesOf } from './findings/matrices.js';
import { isCrowded, misfitRows, repeatedRows } from './findings/rows.js';
import { spareRuns } from './findings/runs.js';
import { constantFindings, strayFinding } from './findings/strays.js';
import { type Culprit, keepSums, weighSums } from './findings/sums.js';
import { explainSwaps, levelFinding, numberFinding } from './findings/suspects.js';
import type { FindOutliersResult, OutlyingCell } from './results.js';
import { commonNotices, type Subject, withCells, writerOf } from './subject.js';

export function reportOn(
  subject: Subject,
  threshold: number | undefined,
  shifts: Notice[] = [],
): Omit<FindOutliersResult<TableCell>, 'model'> {
  const { table, places } = subject;
  const culprits = weighSums(subject);
  const matrices = cellMatrices(subject);
  const isReported = (probability: number, score: number): boolean =>
    threshold === undefined ? probability > LIKELY : score > threshold;
  const byRow = findingsByRow(subject, matrices, culprits, isReported);
  spareRuns([...byRow.values()].flat(), table.rows);

  const isMisfit = misfitRows(subject);
  const [oddRows, cells, cleaned]: [number[], OutlyingCell<TableCell>[], ReturnType<typeof valuesOf>] = [
    [],
    [],
    valuesOf(subject),
  ];
  const writers: ReturnType<typeof writerOf>[] = [];
  for (let row = 0; row < table.rows; row++) {
    const findings = byRow.get(row) ?? [];
    if (findings.length > 1) explainSwaps(subject, findings);
    const isOdd = isMisfit(row) || (findings.length > 1 && isCrowded(subject, row, findings));
    if (isOdd) oddRows.push(row);
    if (findings.length === 0) continue;

    const reported = findings.filter(({ probability, score }) => isReported(probability, score));
    for (const finding of reported) finding.isMendable &&= isSure(finding, subject.fit.wrongShare) && !isOdd;
    keepSums(subject, row, reported);
    for (const { column, repair, level, isMendable, isSlip, surprise, ...finding } of reported) {
      const col = places[column];
      writers[column] ??= writerOf(subject, column);
      const expected = Number.isNaN(repair) ? (level ?? null) : writers[column](repair);
      const value = cellAt(table.cells[col], row);
      cells.push({
        ...finding,
        col,
        column: table.columns[col].name,
        value,
        expected,
        mended: isMendable && expected !== null,
      });
      if (Number.isNaN(repair)) continue;
      cleaned.data[row * cleaned.cols + col] = repair;
      matrices.expected.data[row * cleaned.cols + col] = repair;
    }
  }
  const repairs = cells.filter(({ mended }) => mended).map(({ row, col, expected }) => ({ row, col, value: expected }));
  return {
    cells: cells.sort((a, b) => b.score - a.score || a.row - b.row || a.col - b.col),
    ...matrices,
    cleaned,
    rowScores: rowScoresOf(subject, matrices.scores),
    oddRows,
    table: withCells(table, repairs),
    ...noticed([...commonNotices(subject), ...shifts, ...repeatedRows(subject)]),
  };
}

/** Every cell that is likely to be wrong or is to be reported. Those off the model's scale are entered in the matrices. */
function findingsByRow(
  subject: Subject,
  { scores, probabilities }: CellMatrices,
  culprits: Map<number, Culprit>,
  isReported: (probability: number, score: number) => boolean,
): Map<number, Finding[]> {
  const { fit, frame, places } = subject;
  const { profiles, numbers, columns } = fit.schema;
  const byRow = new Map<number, Finding[]>();
  const add = (finding: Finding): void => {
    const others = byRow.get(finding.row)?.filter(({ column }) => column !== finding.column) ?? [];
    byRow.set(finding.row, [...others, finding]);
    const to = finding.row * scores.cols + places[finding.column];
    [scores.data[to], probabilities.data[to]] = [finding.score, finding.probability];
  };
  profiles.forEach(({ variable, constant }, column) => {
    if (!Number.isNaN(constant) && columns[column].role === 'number') constantFindings(subject, column).forEach(add);
    for (let row = 0, to = places[column]; variable >= 0 && row < frame.rows; row++, to += scores.cols) {
      const [probability, score] = [probabilities.data[to], scores.data[to]];
      if (probability <= LIKELY && !isReported(probability, score)) continue;
      const finding = (variable < numbers.length ? numberFinding : levelFinding)(subject, row, variable, score);
      const culprit = culprits.get(row * widthOf(fit.schema) + variable);
      if (!culprit) add(finding);
      else
        add({
          ...finding,
          ...culprit,
          lower: Math.min(finding.lower, culprit.repair),
          upper: Math.max(finding.upper, culprit.repair),
          isMendable: true,
          surprise: undefined,
        });
    }
  });
  for (const stray of frame.strays) add(strayFinding(subject, stray));
  return byRow;
}
