/** @module lowrank/linalg */

export { type ErrorCode, LowRankError } from '../core/errors.js';
export type { MatrixLike } from '../core/input.js';
export type { CallOptions, Convergence, IterationOptions, Progress, StopReason } from '../core/iteration.js';
export { Matrix } from '../core/matrix.js';
export { SparseMatrix } from '../core/sparse-matrix.js';
export { cholesky } from './public/cholesky.js';
export { type EighOptions, type EighResult, eigh } from './public/eigh.js';
export { type LanczosOptions, type LanczosResult, lanczos } from './public/lanczos.js';
export type { LinearOperator } from './public/linear-operator.js';
export { matmul } from './public/matmul.js';
export { type QrOptions, type QrResult, qr } from './public/qr.js';
export { type LstsqOptions, lstsq, solve } from './public/solve.js';
export { type LassoOptions, lasso, type OmpOptions, omp } from './public/sparse-coding.js';
export { type SvdOptions, type SvdResult, svd } from './public/svd.js';
export {
  firmThreshold,
  hardThreshold,
  reweightedSingularValueThreshold,
  rowThreshold,
  singularValueThreshold,
  softThreshold,
  weightedSingularValueThreshold,
} from './public/threshold.js';
export { type TruncatedSvdOptions, type TruncatedSvdResult, truncatedSvd } from './public/truncated-svd.js';
