// findOutliers: the caller fits the model on the sample that one process would draw, and the workers apply it to the shards.

import { checkOptions } from '../../core/options.js';
import type { StoredModel } from '../../core/stored.js';
import { loadModel } from '../../load-model.js';
import { sampleOf } from '../../tables/fit.js';
import { findOutliers, fitTable, outlierRules } from '../../tables/functions.js';
import type { FindOutliersOptions, OutlyingCell } from '../../tables/results.js';
import { copyRows, type ShardedTable, tableTask } from '../table.js';

/** `row` counts through all the shards. */
export interface ShardedCell extends OutlyingCell {
  shard: string;
  /** The row's number in its shard. */
  shardRow: number;
}

export interface ShardedOutliers {
  /** The cells that score above the threshold, worst first. */
  cells: ShardedCell[];
  warnings: string[];
}

export const shardJudgeTask = tableTask(
  'judge',
  (source, { model, threshold }: { model: StoredModel; threshold?: number }) => {
    const rows = Array.from({ length: source.rows }, (_, row) => copyRows(source, [row]));
    return loadModel(model, 'table').check(rows, { threshold }).cells;
  },
);

export async function outliersOfShards(table: ShardedTable, options: FindOutliersOptions): Promise<ShardedOutliers> {
  checkOptions(options, outlierRules, 'findOutliers');
  await table.survey({ holes: true });
  const drawn = await table.gather(sampleOf(table.rows, table.cols, options.seed));
  if (drawn.rows === table.rows) return placed(findOutliers(drawn, options), table);

  const { threshold, ...fitting } = options;
  const cells: OutlyingCell[] = [];
  await table.map(shardJudgeTask, { model: fitTable(drawn, fitting).toJSON(), threshold }, (found, index) => {
    for (const cell of found) cells.push({ ...cell, row: table.tops[index] + cell.row });
  });
  return placed({ cells: cells.sort((a, b) => b.score - a.score), warnings: [] }, table);
}

function placed(found: { cells: OutlyingCell[]; warnings: string[] }, table: ShardedTable): ShardedOutliers {
  const cells = found.cells.map((cell) => {
    const index = table.shardOf(cell.row);
    return { ...cell, shard: table.shards[index], shardRow: cell.row - table.tops[index] };
  });
  return { cells, warnings: found.warnings };
}
