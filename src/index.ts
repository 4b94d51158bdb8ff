/** @module lowrank */

export * from './cluster/index.js';
export * from './completion/index.js';
export { type ErrorCode, LowRankError } from './core/errors.js';
export type { MatrixLike } from './core/input.js';
export type { CallOptions, Convergence, IterationOptions, Progress, StopReason } from './core/iteration.js';
export { Matrix } from './core/matrix.js';
export type { Notice, NoticeCode, Noticed } from './core/notices.js';
export type { Named, SamplesLike } from './core/samples.js';
export type { SparseLike } from './core/sparse-input.js';
export { SparseMatrix } from './core/sparse-matrix.js';
export type { StoredModel } from './core/stored.js';
export type { TableCell } from './core/table/cells.js';
export {
  type ColumnOptions,
  type DataColumn,
  DataTable,
  type DataTableOptions,
  type TableLike,
} from './core/table/data-table.js';
export type { ColumnRole } from './core/table/roles.js';
export * from './graph/index.js';
export { loadModel, type Model } from './load-model.js';
export * from './recommend/index.js';
export * from './reduce/index.js';
export * from './robust/index.js';
export * from './tables/index.js';
