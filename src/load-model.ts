import { type KMeansModel, storedKMeans } from './cluster/k-means.js';
import { type SubspaceClusteringModel, storedSubspaceClustering } from './cluster/model.js';
import { type OnlineSubspaceClustering, storedStream } from './cluster/online/online-subspace-clustering.js';
import { type L2GraphProjectionModel, storedL2GraphProjection } from './cluster/ridge/l2-projection.js';
import { type CompletionModel, storedCompletion } from './completion/model.js';
import { restoreFiled } from './core/model-file.js';
import { checkValue } from './core/options.js';
import type { ModelKind } from './core/stored.js';
import { type EmbeddingModel, storedEmbedding } from './graph/embed.js';
import { type SpliceDetector, storedSpliceDetector } from './image/splice/detector.js';
import { storedRecommender } from './recommend/model.js';
import type { Recommender } from './recommend/types.js';
import { type ContrastiveModel, storedContrastivePca } from './reduce/contrastive-model.js';
import { type PcaModel, storedPca } from './reduce/pca-model.js';
import { type RandomProjection, storedProjection } from './robust/compressive/random-projection.js';
import { type RobustPcaModel, storedRobustPca } from './robust/model.js';
import { type OnlineRobustPca, storedOnlineRobustPca } from './robust/online/online-robust-pca.js';
import type { TableModel } from './tables/results.js';
import { storedTable } from './tables/table-model.js';

// biome-ignore format: one kind a line
const KINDS: readonly ModelKind<Model['format'], Model>[] = [
  storedCompletion,
  storedPca,
  storedProjection,
  storedKMeans,
  storedStream,
  storedOnlineRobustPca,
  storedContrastivePca,
  storedSpliceDetector,
  storedSubspaceClustering,
  storedL2GraphProjection,
  storedTable,
  storedEmbedding,
  storedRecommender,
  storedRobustPca,
];

/** Whatever `loadModel` can return. Compare `format` to tell which. */
export type Model =
  | KMeansModel
  | EmbeddingModel
  | L2GraphProjectionModel
  | SubspaceClusteringModel
  | OnlineSubspaceClustering
  | OnlineRobustPca
  | CompletionModel
  | ContrastiveModel
  | PcaModel
  | RobustPcaModel
  | SpliceDetector
  | RandomProjection
  | Recommender
  | TableModel;

/**
 * Reads back a model that `toJSON()` or `JSON.stringify` wrote, or a file from the command's `--save-model`, in this release or an earlier one.
 *
 * @param json - The JSON text, or the parsed object. Key order and whitespace do not matter.
 * @param format - The format that is expected. It narrows the result's type, and any other is refused.
 * @throws `INVALID_MODEL` if the model is cut short, altered, or from a newer release.
 * @example
 * const text = JSON.stringify(pca([[0, 0], [2, 0], [4, 0]], { rank: 1 }));
 * loadModel(text, 'pca').transform([[5, 0]]).toArray(); // [[3]]
 */
export function loadModel<Format extends Model['format'] = Model['format']>(
  json: unknown,
  format?: Format,
): Extract<Model, { format: Format }> {
  const kinds = KINDS.filter((kind) => format === undefined || kind.format === format);
  if (kinds.length === 0)
    checkValue(
      format,
      KINDS.map((kind) => kind.format),
      'format',
      'loadModel',
    );
  return restoreFiled(json, kinds) as Extract<Model, { format: Format }>;
}
