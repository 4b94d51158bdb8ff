import { LowRankError } from '../core/errors.js';
import { type CallOptions, callRules } from '../core/iteration.js';
import { Matrix } from '../core/matrix.js';
import { type Notice, type Noticed, noticed } from '../core/notices.js';
import { checkOptions, count, type Rules, refuseOptions } from '../core/options.js';
import { Random } from '../core/random.js';
import { type Named, namesOf } from '../core/samples.js';
import type { SparseMatrix } from '../core/sparse-matrix.js';
import { type ModelKind, type StoredModel, store } from '../core/stored.js';
import { gatherRows } from '../linalg/dense/copy.js';
import { fromMatrix, toMatrix } from '../linalg/dense/transfer.js';
import { allocate, requireRoom, scoped } from '../wasm/arena.js';
import type { View } from '../wasm/view.js';
import { affinityOf } from './affinity.js';
import { isAffinity, strongestLinks } from './given.js';
import { layOut, placeRows } from './layout/layout.js';
import { buildNetwork, farRows, hangRows, nearestWeights } from './neighbors/network.js';
import { gaussianWeights } from './neighbors/weights.js';
import { type Rows, type RowsLike, readRows } from './space/rows.js';
import { type ScaleOption, type Space, scaleRule, surveyRows, usualMeasure } from './space/space.js';
import { moderate, readSpace, spaceFields } from './space/stored.js';

export interface EmbedOptions extends CallOptions, ScaleOption {
  /** The dimensions of the map. Default 2. */
  rank?: number;
  /** How many nearest others hold each sample in place. More show more of the whole, and less detail. Default 15. */
  neighbors?: number;
  /** By default a square, symmetric matrix with no negative entry is an affinity. */
  input?: 'samples' | 'affinity';
}

export interface EmbeddingModel extends Named {
  format: 'embedding';
  /** Places new rows among their nearest samples. For a map of an affinity, a row holds its links to each node. */
  transform(x: RowsLike): Matrix;
  /** What `transform` needs, for `loadModel`. It holds up to 20,000 of the samples, scaled or in their components. */
  toJSON(): StoredModel<'embedding'>;
}

export interface EmbedResult extends EmbeddingModel, Noticed {
  /** n × rank: each sample's place. Near means alike; long distances and the axes mean little. */
  scores: Matrix;
}

/** Without a space, the places are those of a graph's nodes. */
interface Atlas {
  places: Matrix;
  samples?: { space: Space; points: Matrix };
}

const RULES: Rules<EmbedOptions> = {
  rank: count,
  neighbors: count,
  input: ['samples', 'affinity'],
  scale: scaleRule,
  ...callRules,
};

const NEIGHBORS = 15;
/** Rows beyond the first are placed as new ones would be, and the second are kept for that. */
const [MOST_LAID_OUT, MOST_KEPT] = [100_000, 20_000];

/**
 * Draws a map on which similar samples lie together, in the manner of UMAP: the graph of `neighborGraph` is laid out by
 * forces. The same seed gives the same map.
 *
 * @param x - One sample per row: dense, sparse or a table, whose holes are filled. Or a graph's affinity, n × n.
 * @example
 * const x = Array.from({ length: 60 }, (_, i) => [Math.cos(i), Math.sin(i), 9 * (i % 2)]);
 * embed(x).scores.cols; // 2
 */
export function embed(x: RowsLike, options: EmbedOptions = {}): EmbedResult {
  checkOptions(options, RULES, 'embed');
  const rows = readRows(x, 'x');
  requireRoom(4 * rows.rows * (options.rank ?? 2));
  const isGraph = options.input !== 'samples' && isAffinity(rows);
  if (options.input === 'affinity' && !isGraph) {
    throw new LowRankError(
      'NOT_SYMMETRIC',
      'x is no affinity, which is square and symmetric, with no missing or negative entry. Leave out input to map its rows.',
    );
  }
  const { atlas, scores, notices } = isGraph ? mapGraph(rows, options) : scoped(() => mapSamples(rows, options));
  return { ...embeddingModel(atlas), scores, ...noticed(notices) };
}

type Mapped = { atlas: Atlas; scores: Matrix; notices: Notice[] };

function mapGraph(rows: Rows, options: EmbedOptions): Mapped {
  refuseOptions(options, ['scale'], 'an affinity');
  const { rank = 2, neighbors = NEIGHBORS, input } = options;
  const places = layOut(affinityOf(strongestLinks(rows, neighbors)), rank, options);
  const message =
    'x is square and symmetric, so it was taken for an affinity, in which larger means more alike. Set input to "affinity" or "samples".';
  const notices: Notice[] = input || rows.sparse ? [] : [{ code: 'TAKEN_FOR_GRAPH', message }];
  return { atlas: { places }, scores: Matrix.from(places), notices };
}

function mapSamples(rows: Rows, options: EmbedOptions): Mapped {
  const { rank = 2, neighbors = NEIGHBORS } = options;
  const { space, notices } = scoped(() => {
    const survey = surveyRows(rows, options);
    return { space: survey.spaceFor(usualMeasure(survey, options)), notices: survey.notices };
  });
  const network = buildNetwork(space, rows, MOST_LAID_OUT, neighbors, options);
  const { nodes, index, near } = network;
  const places = layOut(affinityOf(gaussianWeights(near, nodes.length)), rank, options, index.points);

  const [scores, others] = [new Matrix(rows.rows, rank), placeRows(hangRows(network, rows, options), places)];
  for (let i = 0, node = 0; i < rows.rows; i++)
    scores.row(i).set(nodes[node] === i ? places.row(node++) : others.row(i - node));
  const picks = new Random(options.seed).sample(nodes.length, MOST_KEPT);
  const kept = (X: View): Matrix => toMatrix(gatherRows(allocate(picks.length, X.cols), X, picks));
  return {
    atlas: { places: kept(fromMatrix(places)), samples: { space, points: kept(index.points) } },
    scores,
    notices: [...rows.notices, ...notices, ...farRows(network, 'On the map, such a row lies beside its nearest.')],
  };
}

function embeddingModel({ places, samples }: Atlas): EmbeddingModel {
  const linksOf = (x: RowsLike): SparseMatrix =>
    samples
      ? nearestWeights(samples.space, samples.points, readRows(x, 'x', samples.space.schema))
      : strongestLinks(readRows(x, 'x', { numbers: places.rows, levels: [] }), NEIGHBORS);
  const fields = samples && { ...spaceFields(samples.space), points: samples.points };
  return {
    format: 'embedding',
    ...namesOf(samples?.space.schema ?? {}),
    transform: (x) => placeRows(linksOf(x), places),
    toJSON: () => store(storedEmbedding, { places, ...fields }),
  };
}

export const storedEmbedding: ModelKind<'embedding', EmbeddingModel> = {
  format: 'embedding',
  version: 1,
  read(fields) {
    const places = fields.matrix('places', {}, moderate);
    fields.require(places.data.length > 0, 'places', 'at least 1 × 1');
    if (!fields.has('space')) return embeddingModel({ places });
    const { space, dimensions } = readSpace(fields);
    const points = fields.matrix('points', { rows: places.rows, cols: dimensions }, moderate);
    return embeddingModel({ places, samples: { space, points } });
  },
};
