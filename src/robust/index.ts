export { compressivePcp } from './compressive/compressive-pcp.js';
export type { MeasurementOperator } from './compressive/operator.js';
export {
  type RandomProjection,
  type RandomProjectionOptions,
  randomProjection,
} from './compressive/random-projection.js';
export { type EstimateRankOptions, estimateRank } from './estimate-rank.js';
export type { RobustPcaModel, SplitRows } from './model.js';
export type { Fault } from './online/faults.js';
export {
  type JudgedRows,
  OnlineRobustPca,
  type OnlineRobustPcaOptions,
  type PushedRows,
} from './online/online-robust-pca.js';
export type { CompressivePcpOptions } from './rbf.js';
export { type RobustPcaOptions, type RobustPcaResult, robustPca } from './robust-pca.js';
