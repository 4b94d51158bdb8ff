// One model's verdict on each block of a table: fitted on the whole if that is short, and else on a sample.

import type { Progress } from '../core/iteration.js';
import type { TableCell } from '../core/table/cells.js';
import type { DataTable } from '../core/table/data-table.js';
import type {
  FillHolesOptions,
  FillHolesResult,
  FindOutliersOptions,
  FindOutliersResult,
  FitTableOptions,
  TableModel,
} from '../tables/results.js';
import type { Block, TableFile } from './table-file.js';

type Eventually<Value> = Value | Promise<Value>;

/** The library's functions, or a pool's. */
export interface Engine {
  fitTable(table: DataTable, options: FitTableOptions): Eventually<TableModel>;
  findOutliers(table: DataTable, options: FindOutliersOptions): Eventually<FindOutliersResult<TableCell>>;
  fillHoles(table: DataTable, options: FillHolesOptions): Eventually<FillHolesResult>;
}

export interface Judging extends Pick<FitTableOptions, 'quality' | 'seed'> {
  engine: Engine;
  /** With one, nothing is fitted. */
  model?: TableModel;
  /** Hears of each block of a long table. */
  onBlock?(progress: Progress): void;
}

export async function* judgeBlocks<Result extends { model: TableModel }>(
  file: TableFile,
  { engine, model: given, quality, seed, onBlock }: Judging,
  fitAndApply: (table: DataTable, options: FitTableOptions) => Eventually<Result>,
  apply: (table: DataTable, model: TableModel) => Result,
): AsyncGenerator<[Block, Result]> {
  const model = given ?? (file.isLong ? await engine.fitTable(file.sample(), { quality, seed }) : undefined);
  for (const block of file.blocks()) {
    if (file.isLong) onBlock?.({ stage: 'rows', completed: block.start, total: file.sheet.height });
    yield [block, model ? apply(block.table, model) : await fitAndApply(block.table, { quality, seed })];
  }
}
