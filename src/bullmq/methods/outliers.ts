// findOutliers: the caller fits the model on the sample that one process would draw, and the workers apply it to the shards.

import { Matrix } from '../../core/matrix.js';
import { type Notice, type Noticed, noticed } from '../../core/notices.js';
import { checkOptions } from '../../core/options.js';
import type { StoredModel } from '../../core/stored.js';
import { loadModel } from '../../load-model.js';
import { sampleOf } from '../../tables/fit.js';
import { findOutliers, outlierRules } from '../../tables/functions.js';
import type { FindOutliersOptions, FindOutliersResult, OutlyingCell } from '../../tables/results.js';
import { markerNotice } from '../../tables/subject.js';
import { copyRows, type ShardedTable, tableTask } from '../table.js';

/** `row` counts through all the shards, and `col` counts their columns of numbers. */
export interface ShardedCell extends OutlyingCell {
  shard: string;
  /** The row's number in its shard. */
  shardRow: number;
}

export interface ShardedOutliers extends Noticed {
  /** The cells that are likely to be wrong, or that score above the threshold. Worst first. */
  cells: ShardedCell[];
  /** The rows that are unlike the others as a whole, ascending. */
  oddRows: number[];
}

type Findings = Pick<FindOutliersResult, 'cells' | 'oddRows' | 'notices'>;

export const shardJudgeTask = tableTask(
  'judge',
  (source, { model, threshold }: { model: StoredModel; threshold?: number }): Findings => {
    const rows = new Matrix(source.rows, source.cols, copyRows(source, [...Array(source.rows).keys()]));
    const { cells, oddRows, notices } = loadModel(model, 'table').check(rows, { threshold });
    return { cells, oddRows, notices };
  },
);

export async function outliersOfShards(table: ShardedTable, options: FindOutliersOptions): Promise<ShardedOutliers> {
  checkOptions(options, outlierRules, 'findOutliers');
  await table.survey({ holes: true });
  const picks = sampleOf(table.rows, table.cols, options.seed);
  const drawn = { matrix: await table.gather(picks), columns: table.columns, textColumns: [] };
  const sample = findOutliers(drawn, options) as FindOutliersResult;
  if (picks.length === table.rows) return placed([sample], table);

  // A sampled row keeps the verdict that it had without itself: before the finished model, its error would vouch for itself.
  const sampled = new Set(picks);
  const parts: Findings[] = [];
  await table.map(shardJudgeTask, { model: sample.model.toJSON(), threshold: options.threshold }, (found, index) => {
    const { cells, oddRows, notices } = renumbered(found, (row) => table.tops[index] + row);
    parts.push({
      cells: cells.filter(({ row }) => !sampled.has(row)),
      oddRows: oddRows.filter((row) => !sampled.has(row)),
      notices: notices.map((notice) => (isShift(notice) ? ofShard(notice, table.shards[index]) : notice)),
    });
  });
  const notices = merged(
    parts.flatMap((part) => part.notices),
    (col) => (table.columns ? sample.model.columns[col].name : `column ${col}`),
  );
  const own = renumbered(sample, (row) => picks[row]);
  const all = [{ ...own, cells: outsideShifts(own.cells, notices) }, ...parts];
  return { ...placed(all, table), ...noticed(notices) };
}

const isShift = ({ code }: Notice): boolean => code === 'SHIFTED_COLUMN';

function ofShard(notice: Notice, shard: string): Notice {
  return { ...notice, message: `In shard ${JSON.stringify(shard)}, ${notice.message}` };
}

function renumbered({ cells, oddRows, notices }: Findings, rowOf: (row: number) => number): Findings {
  return {
    cells: cells.map((cell) => ({ ...cell, row: rowOf(cell.row) })),
    oddRows: oddRows.map(rowOf),
    notices: notices.map((notice) => (notice.rows ? { ...notice, rows: notice.rows.map(rowOf) } : notice)),
  };
}

/** What many shards say alike is said once, and a marker is counted through them all. */
function merged(notices: Notice[], nameOf: (col: number) => string): Notice[] {
  const groups = new Map<string, Notice[]>();
  for (const notice of notices) {
    const key = notice.code === 'MISSING_MARKER' ? `${notice.columns} ${notice.value}` : notice.message;
    if (!groups.get(key)?.push(notice)) groups.set(key, [notice]);
  }
  return Array.from(groups.values(), (group) => {
    const { code, columns: [col] = [], value } = group[0];
    if (code !== 'MISSING_MARKER') return group[0];
    const rows = group.flatMap((notice) => notice.rows ?? []);
    return markerNotice(nameOf(col), col, value as number, rows);
  });
}

/** A column that is off in a whole shard is one notice, which stands for its cells. */
function outsideShifts(cells: OutlyingCell[], notices: Notice[]): OutlyingCell[] {
  const shifts = notices.filter(isShift).map(({ rows, columns }) => ({ rows: new Set(rows), col: columns?.[0] }));
  return cells.filter(({ row, col }) => !shifts.some((shift) => shift.col === col && shift.rows.has(row)));
}

function placed(parts: Findings[], table: ShardedTable): ShardedOutliers {
  const cells = parts
    .flatMap((part) => part.cells)
    .sort((a, b) => b.score - a.score || a.row - b.row || a.col - b.col)
    .map((cell) => {
      const index = table.shardOf(cell.row);
      return { ...cell, shard: table.shards[index], shardRow: cell.row - table.tops[index] };
    });
  const oddRows = parts.flatMap((part) => part.oddRows).sort((a, b) => a - b);
  return { cells, oddRows, ...noticed(parts[0].notices) };
}
