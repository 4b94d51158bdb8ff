// The job of clustering: a file in; each row's cluster, what sets the clusters apart, and a map of them, out.

import type {
  SubspaceClusteringModel,
  SubspaceClusteringOptions,
  SubspaceClusteringResult,
} from '../../cluster/index.js';
import { describeList, LowRankError } from '../../core/errors.js';
import type { Matrix } from '../../core/matrix.js';
import { SparseMatrix } from '../../core/sparse-matrix.js';
import { cutTree } from '../../graph/cut/tree.js';
import type { RowsLike } from '../../graph/index.js';
import { findName } from '../../io/choose.js';
import { plural } from '../../io/failure.js';
import type { TextColumn } from '../../io/types.js';
import type { EngineOf } from '../engine.js';
import { type Filling, withoutHoles } from '../samples/holes.js';
import {
  describeInput,
  excluding,
  type InputOptions,
  inFile,
  type NamedBytes,
  openZeroFilled,
} from '../samples/open.js';
import { type AnySamples, labelNamed, warningsOfLookalikes, withNames } from '../samples/samples.js';
import { warningsOf } from '../samples/warnings.js';
import { describeRun } from '../words.js';
import { type Clusters, showClusters } from './show.js';

export interface Clustering extends InputOptions, Filling {
  engine: EngineOf<'subspaceClustering' | 'embed'> & Filling['engine'];
  /** By default `auto`, with the count estimated. */
  options?: SubspaceClusteringOptions;
  /** The column to score the clusters against, which is kept out of the analysis. */
  truth?: string;
  /** With one, nothing is fitted. */
  model?: SubspaceClusteringModel;
}

export interface Clustered {
  samples: AnySamples;
  model: SubspaceClusteringModel;
  /** Absent if a model was applied. */
  fitted?: SubspaceClusteringResult;
  /** The largest count that `at` takes. */
  mostClusters: number;
  /** The clusters as they were found or, without a refit, at another count. */
  at(clusters?: number): Clusters;
  /** Each row's place on the map, for `Clusters.figure`. It is laid out once, when first asked for. */
  places(): Promise<Matrix>;
  /** What was read, and what was found. */
  summary: string[];
  warnings: string[];
}

/** What was read. The `categories` are the text that may count. */
export interface Subject {
  samples: AnySamples;
  categories?: readonly TextColumn[];
  /** The first line of the summary, given the categories that did count. */
  describe(counted: readonly string[]): string;
}

/** The methods that take a table as it is: with its holes, and its categories. */
const READ_TABLES = ['auto', 'k-means'];
/** A larger graph is slow to lay out, and `embed` maps a sample of the rows instead. */
const MOST_NODES_MAPPED = 100_000;
/** A count of less clarity is not worth a line. */
const NOTABLE = 2;

export function clusterFile(file: NamedBytes, clustering: Clustering): Promise<Clustered> {
  const { truth, model } = clustering;
  const reading = excluding(clustering, truth);
  const input = openZeroFilled(
    file,
    reading,
    model?.columns?.filter((name) => !model.categories?.includes(name)),
  );
  const { columns: chosen, exclude = [] } = reading;
  const all = [...(input.columns ?? []), ...input.labels.map(({ name }) => name)];
  const barred = input.transposed || !input.columns ? exclude : exclude.map((name) => all[findName(name, all)]);
  const mayCount = ({ name }: TextColumn): boolean =>
    model ? true : !chosen && !input.transposed && !input.isArray && !barred.includes(name);
  const describe = (counted: readonly string[]): string => describeInput(input, counted);
  return clusterSamples({ samples: input, categories: input.labels.filter(mayCount), describe }, clustering);
}

export async function clusterSamples(subject: Subject, clustering: Clustering): Promise<Clustered> {
  const { engine, model: given, options = { clusters: 'estimate' } } = clustering;
  const truth = clustering.truth === undefined ? undefined : labelNamed(subject.samples, clustering.truth);
  const readsTables = READ_TABLES.includes(given?.method ?? options.method ?? 'auto');
  const samples = readsTables && !clustering.fill ? subject.samples : await withoutHoles(subject.samples, clustering);
  const table = rowsOf(samples, (readsTables && subject.categories) || []);

  const fitted = given ? undefined : await engine.subspaceClustering(table, options);
  const model = given ?? (fitted as SubspaceClusteringResult);
  const labels = fitted?.labels ?? (await applyModel(model, table, samples, clustering));
  const counted = model.categories ?? [];
  const used = rowsOf(samples, subject.categories?.filter(({ name }) => counted.includes(name)) ?? []);

  let places: Promise<Matrix> | undefined;
  const layOut = async (): Promise<Matrix> => {
    const { seed } = options;
    const ofGraph = fitted && labels.length <= MOST_NODES_MAPPED;
    return (
      await (ofGraph
        ? engine.embed(fitted.affinity, { seed, input: 'affinity' })
        : engine.embed(used, { seed, input: 'samples' }))
    ).scores;
  };
  return {
    samples,
    model,
    fitted,
    mostClusters: fitted?.tree.cuts.length ?? model.clusters,
    at: (clusters = model.clusters) => {
      const moved = fitted && clusters !== model.clusters;
      const shown = moved ? { clusters, labels: cutTree(fitted.tree, clusters) } : { clusters: model.clusters, labels };
      return showClusters({ ...shown, samples, table: used, truth, affinity: fitted?.affinity });
    },
    places: () => {
      places ??= layOut();
      return places;
    },
    summary: [subject.describe(counted), ...describeFit(model, fitted, options.clusters !== 'estimate')],
    warnings: [
      ...warningsOfLookalikes(truth?.values),
      ...(samples.warnings ?? []),
      ...warningsOf(fitted?.notices ?? [], {
        ...samples,
        columnName: (j) => model.columns?.[j] ?? samples.columnName(j),
      }),
    ],
  };
}

function rowsOf(samples: AnySamples, textColumns: readonly TextColumn[]): RowsLike {
  return samples.matrix instanceof SparseMatrix ? samples.matrix : { ...withNames(samples), textColumns };
}

/** A model that cannot fill holes is refused in the file's own terms. */
async function applyModel(
  model: SubspaceClusteringModel,
  table: RowsLike,
  samples: AnySamples,
  filling: Filling,
): Promise<Int32Array> {
  try {
    // A model from a file without a header goes by places, whatever this file calls its columns.
    return inFile(samples.name, () => model.predict(model.categories ? table : samples.matrix));
  } catch (error) {
    if (error instanceof LowRankError && error.code === 'MISSING_VALUES') await withoutHoles(samples, filling);
    throw error;
  }
}

function describeFit(
  model: SubspaceClusteringModel,
  fitted: SubspaceClusteringResult | undefined,
  given: boolean,
): string[] {
  const clusters = plural(model.clusters, 'cluster');
  if (!fitted) return [`Applied ${clusters}.`];
  const scaled = fitted.details.standardized ? ', on standardised columns' : '';
  const others = fitted.tree.counts.filter((count) => count.clusters !== model.clusters && count.clarity >= NOTABLE);
  const hint = `Other counts that stand out: ${describeList(others.map((count) => count.clusters))}.`;
  return [`Found ${clusters} (${describeRun(fitted)})${scaled}.`, ...(given && others.length > 0 ? [hint] : [])];
}
