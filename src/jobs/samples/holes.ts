// For the methods that take no missing cells.

import { describe, LowRankError } from '../../core/errors.js';
import { Matrix } from '../../core/matrix.js';
import { DataTable } from '../../core/table/data-table.js';
import { withDistinctNames } from '../../core/table/forms.js';
import { plural } from '../../io/failure.js';
import type { EngineOf } from '../engine.js';
import { Notices } from '../notices.js';
import type { Noting } from './open.js';
import { type AnySamples, columnNamesOf, countMissing, type Samples } from './samples.js';
import { warningsOf } from './warnings.js';

export interface Filling extends Noting {
  engine: EngineOf<'completeMatrix' | 'fillHoles'>;
  /** Whether missing cells are estimated. Otherwise they are refused. */
  fill?: boolean;
}

/** Fills the missing cells if `fill` allows it, and else names the first. */
export async function withoutHoles<Kind extends AnySamples>(samples: Kind, filling: Filling): Promise<Kind> {
  const { name, matrix } = samples;
  const holes = countMissing(matrix);
  if (holes === 0 || !(matrix instanceof Matrix)) return samples;
  const placeOfHole = ({ data, cols }: Matrix): [row: string, column: string] => {
    const k = data.findIndex(Number.isNaN);
    return [describe(samples.rowName(Math.floor(k / cols))), describe(samples.columnName(k % cols))];
  };
  const missing = (message: string): LowRankError => new LowRankError('MISSING_VALUES', `${name}: ${message}`);
  if (!filling.fill) {
    const place = placeOfHole(matrix).join(' under ');
    throw missing(
      `It has ${plural(holes, 'missing cell')}, the first in ${place}. Add the fill option to estimate them.`,
    );
  }
  const { completed, warnings } = await estimate({ ...samples, matrix }, filling);
  if (countMissing(completed) > 0)
    throw missing(`Nothing is known of ${placeOfHole(completed)[1]}. Add it to the exclude option.`);
  const note = `Estimated ${plural(holes, 'missing cell')}.`;
  filling.onNote?.(`${name}: ${note}`);
  return { ...samples, matrix: completed, notes: [...samples.notes, note], warnings };
}

/** From the numbers alone: the text beside them may be the very groups that the analysis is to find. */
async function estimate(samples: Samples, { engine }: Filling): Promise<{ completed: Matrix; warnings: string[] }> {
  const { matrix, isArray, rowName } = samples;
  if (isArray) {
    const { completed, notices } = await engine.completeMatrix(matrix, {});
    return { completed, warnings: warningsOf(notices, samples) };
  }
  const columns = withDistinctNames(columnNamesOf(samples).map((name) => ({ name, role: 'number' as const })));
  const table = new DataTable(columns, DataTable.from(matrix).cells);
  const result = await engine.fillHoles(table, {});
  const notices = new Notices();
  notices.add({ start: 0, rows: [], table, nameOf: rowName }, result.notices);
  return { completed: result.table.toMatrix(), warnings: notices.warnings(['REPEATED_ROWS']) };
}
