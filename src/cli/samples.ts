// Rows to analyse, wherever they came from, with the text that goes with each.

import { describe, LowRankError } from '../core/errors.js';
import { Matrix } from '../core/matrix.js';
import { DataTable } from '../core/table/data-table.js';
import { withDistinctNames } from '../core/table/forms.js';
import { findName } from '../io/choose.js';
import { plural } from '../io/failure.js';
import type { TextColumn } from '../io/types.js';
import type { TableLike } from '../io/write.js';
import { Notices } from '../jobs/notices.js';
import { badUsage } from './flags.js';
import { printNote, printWarning } from './terminal.js';
import type { Work } from './work.js';

export interface Samples {
  /** The path, or "standard input". */
  readonly name: string;
  readonly matrix: Matrix;
  /** The names of the matrix's columns, if the file has any. */
  readonly columns: readonly string[] | undefined;
  /** Text with a value for each row of the matrix. */
  readonly labels: readonly TextColumn[];
  /** Whether the file is a bare array, such as `.npy`, and no table. */
  readonly isArray?: boolean;
  /** What was assumed on the way here. */
  readonly notes: readonly string[];
  rowName(row: number): string;
  columnName(col: number): string;
}

export const FILL_HELP = 'estimate the missing cells first, as the complete command does';

export const rowNamesOf = ({ matrix, rowName }: Samples): string[] =>
  Array.from({ length: matrix.rows }, (_, i) => rowName(i));

export const columnNamesOf = ({ matrix, columnName }: Samples): string[] =>
  Array.from({ length: matrix.cols }, (_, j) => columnName(j));

export const countMissing = ({ data }: Matrix): number =>
  data.reduce((sum, value) => sum + Number(Number.isNaN(value)), 0);

/** A column whose values are groups. */
export function labelNamed({ name: file, labels }: Samples, name: string): TextColumn {
  if (labels.length === 0) throw badUsage(`${file} has no column ${describe(name)} with a value for each sample.`);
  const names = labels.map((label) => label.name);
  const label = labels[findName(name, names)];
  warnOfLookalikes(label.values);
  return label;
}

/** Labels that differ only in how they were typed are probably one. Only the user can tell, so they stay apart. */
export function warnOfLookalikes(labels: readonly string[]): void {
  const seen = new Map<string, string>();
  for (const label of new Set(labels)) {
    const plain = label
      .normalize('NFKC')
      .toLowerCase()
      .replace(/[\s.\p{Cc}]$/u, '');
    const other = seen.get(plain);
    if (other !== undefined) {
      printWarning(`${describe(other)} and ${describe(label)} count as two labels. If they are one, spell them alike.`);
      return;
    }
    seen.set(plain, label);
  }
}

export function selectRows(samples: Samples, rows: readonly number[]): Samples {
  const matrix = new Matrix(rows.length, samples.matrix.cols);
  for (const [i, row] of rows.entries()) matrix.row(i).set(samples.matrix.row(row));
  const labels = samples.labels.map((label) => ({ ...label, values: rows.map((row) => label.values[row]) }));
  return { ...samples, matrix, labels, rowName: (i) => samples.rowName(rows[i]) };
}

/** Results with a row for each sample, after the samples' own text. */
export function besideLabels({ labels }: Samples, matrix: Matrix, columns: string[]): TableLike {
  return { matrix, columns, textColumns: labels.map((label, position) => ({ ...label, position })) };
}

/** For a method that takes no missing cells: fills them if `--fill` allows it, and else names the first. */
export async function withoutHoles<Kind extends Samples>(
  samples: Kind,
  { fill }: { fill?: boolean },
  work: Work,
): Promise<Kind> {
  const { name, matrix } = samples;
  const holes = countMissing(matrix);
  if (holes === 0) return samples;
  const placeOfHole = ({ data, cols }: Matrix): [row: string, column: string] => {
    const k = data.findIndex(Number.isNaN);
    return [describe(samples.rowName(Math.floor(k / cols))), describe(samples.columnName(k % cols))];
  };
  const missing = (message: string): LowRankError => new LowRankError('MISSING_VALUES', `${name}: ${message}`);
  if (!fill) {
    const place = placeOfHole(matrix).join(' under ');
    throw missing(`It has ${plural(holes, 'missing cell')}, the first in ${place}. Add --fill to estimate them.`);
  }
  const { completed, warnings } = await estimate(samples, work);
  if (countMissing(completed) > 0)
    throw missing(`Nothing is known of ${placeOfHole(completed)[1]}. Add it to --exclude.`);
  for (const warning of warnings) printWarning(warning);
  const note = `Estimated ${plural(holes, 'missing cell')}.`;
  printNote(`${name}: ${note}`);
  return { ...samples, matrix: completed, notes: [...samples.notes, note] };
}

/** From the numbers alone: the text beside them may be the very groups that the analysis is to find. */
async function estimate(samples: Samples, work: Work): Promise<{ completed: Matrix; warnings: string[] }> {
  const { matrix, isArray, rowName } = samples;
  if (isArray) return work.run('completeMatrix', matrix.data.length, matrix, {});
  const columns = withDistinctNames(columnNamesOf(samples).map((name) => ({ name, role: 'number' as const })));
  const table = new DataTable(columns, DataTable.from(matrix).cells);
  const result = await work.tables().fillHoles(table, {});
  const notices = new Notices();
  notices.add({ start: 0, rows: [], table, nameOf: rowName }, result.notices);
  return { completed: result.table.toMatrix(), warnings: notices.warnings(['REPEATED_ROWS']) };
}
