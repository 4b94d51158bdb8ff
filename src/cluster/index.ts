export type { ClusterDetails } from './details.js';
export { type KMeansModel, type KMeansOptions, type KMeansResult, kMeans } from './k-means.js';
export type { ClusterOptions } from './method.js';
export type { SubspaceClusteringModel } from './model.js';
export { OnlineSubspaceClustering } from './online/online-subspace-clustering.js';
export type { OnlineClusteringOptions } from './online/settings.js';
export { type SupportPointsOptions, type SupportPointsResult, supportPoints } from './online/support-points.js';
export {
  type L2GraphProjectionModel,
  type L2GraphProjectionOptions,
  type L2GraphProjectionResult,
  l2GraphProjection,
} from './ridge/l2-projection.js';
export { type GraphScores, graphScores } from './scores/diagnostics.js';
export { type ClusteringScores, clusteringScores } from './scores/scores.js';
export {
  type SpectralClusteringOptions,
  type SpectralClusteringResult,
  spectralClustering,
} from './spectral-clustering.js';
export {
  type SubspaceClusteringOptions,
  type SubspaceClusteringResult,
  subspaceClustering,
} from './subspace-clustering.js';
export type { ClusterTrait } from './traits.js';
