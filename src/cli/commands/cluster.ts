import { join } from 'node:path';
import type { Command } from 'commander';
import { clusteringScores } from '../../cluster/scores/scores.js';
import {
  METHODS,
  type SubspaceClusteringOptions,
  type SubspaceClusteringResult,
} from '../../cluster/subspace-clustering.js';
import { Matrix } from '../../core/matrix.js';
import { count } from '../../core/options.js';
import { plural } from '../../io/failure.js';
import { withoutHoles } from '../../jobs/samples/holes.js';
import { describeInput, excluding } from '../../jobs/samples/open.js';
import {
  besideLabels,
  labelNamed,
  rowNamesOf,
  type Samples,
  warningsOfLookalikes,
  withNames,
} from '../../jobs/samples/samples.js';
import { warningsOf } from '../../jobs/samples/warnings.js';
import { describeRun, percent } from '../../jobs/words.js';
import { affinityFigure } from '../../plot/figures/affinity.js';
import { spectrumFigure } from '../../plot/figures/spectrum.js';
import { present, runOf } from '../answer.js';
import { type CommonFlags, defineCommand } from '../define.js';
import { checkOutputs } from '../destinations.js';
import { isFolder } from '../files.js';
import { badUsage, numberFlag } from '../flags.js';
import { addInputFlags, FILL_HELP, type InputFlags, naming, noting, readInput } from '../input.js';
import { addMethodFlags, methodOptions, optionsOf } from '../methods.js';
import { addModelFlags, type ModelFlags, readModel, writeModel } from '../models.js';
import { writeTable } from '../output.js';
import { listPictures } from '../pictures/read.js';
import { gallerySection, readPicturesAsSamples } from '../pictures/samples.js';
import { projectionSections } from '../projection.js';
import { convergenceSections, type Section, TABLE_ROWS } from '../report/sections.js';
import { Work } from '../work.js';

interface Flags extends CommonFlags, InputFlags, ModelFlags {
  method?: string;
  clusters?: string;
  truth?: string;
  size: number;
  fill?: boolean;
}

export function cluster(program: Command): void {
  const command = defineCommand(program, 'cluster', {
    summary: 'group rows or pictures by the subspace that they lie near',
    description:
      'Groups the rows of a table, or a folder of pictures, by the low-dimensional subspace that they lie near.',
    writes: "each sample's cluster, numbered from 0, beside its text",
    examples: [
      'lowrank cluster spectra.csv --clusters 4 -o clusters.csv',
      'lowrank cluster faces/ --clusters 10 --truth folder --report faces.html',
    ],
  })
    .argument('[input]', 'a table with one sample per row, or a folder of pictures; "-" is standard input', '-')
    .option('--truth <column>', 'score the clusters against this column, and keep it out of the analysis')
    .option('--size <pixels>', 'the width and height at which pictures are compared', numberFlag(count), 32)
    .option('--fill', FILL_HELP)
    .action(run);
  addModelFlags(command, 'label the samples', optionsOf(METHODS));
  addMethodFlags(command, METHODS, 'auto', {
    clusters: 'how many clusters, or "estimate"',
    extraVectors: 'embed the samples with so many more eigenvectors (default: 0)',
  });
  addInputFlags(command);
}

async function run(path: string, flags: Flags): Promise<void> {
  const options = methodOptions<SubspaceClusteringOptions>(flags, METHODS, 'auto');
  if ((flags.clusters ?? flags.model) === undefined)
    throw badUsage('Say how many clusters, with --clusters COUNT or --clusters estimate.');
  const pictures = isFolder(path) ? await listPictures(path, { recursive: true }) : undefined;
  await checkOutputs(flags, pictures?.map((name) => join(path, name)) ?? [path], { output: 'table' });
  const { model } = await readModel(flags, 'subspace-clustering');
  const table = pictures ? undefined : await readInput(path, excluding(flags, flags.truth), model?.columns);
  const read = table ?? (await readPicturesAsSamples(path, pictures ?? [], flags.size));
  const truth = flags.truth === undefined ? undefined : labelNamed(read, flags.truth);
  const work = new Work(flags);
  const samples = await withoutHoles(read, { ...noting(flags), engine: work.samples() });
  const { matrix } = samples;

  // The time grows with the square of the samples, however few their columns.
  const size = Math.max(matrix.data.length, (matrix.rows * matrix.rows) / 10);
  const result = model
    ? { ...model, labels: naming(path, () => model.predict(matrix)) }
    : await work.run('subspaceClustering', size, withNames(samples), options);
  const fitted = 'affinity' in result ? result : undefined;
  const { labels, clusters } = result;
  if (flags.output !== undefined)
    await writeTable(
      flags.output,
      besideLabels(samples, new Matrix(labels.length, 1, Float64Array.from(labels)), ['cluster']),
    );
  await writeModel(flags, result);

  const members = Array.from({ length: clusters }, (): number[] => []);
  for (const [i, label] of labels.entries()) members[label].push(i);
  const sizes = members.slice(0, TABLE_ROWS).map((rows, cluster) => ({
    cluster,
    samples: rows.length,
    'such as': rows.slice(0, 3).map(samples.rowName).join(', '),
  }));
  const scores = truth && clusteringScores(truth.values, labels);
  await present(flags, {
    title: `Clusters in ${samples.name}`,
    summary: [
      table
        ? describeInput(table)
        : `Read ${path}: ${plural(matrix.rows, 'picture')}, compared in grey at ${flags.size} × ${flags.size} pixels.`,
      fitted
        ? `Found ${plural(clusters, 'cluster')} (${describeRun(fitted)}).`
        : `Applied ${plural(clusters, 'cluster')}.`,
      ...(scores
        ? [
            `Against ${truth.name}: accuracy ${percent(scores.accuracy)}, NMI ${scores.nmi.toFixed(3)}, adjusted Rand ${scores.adjustedRand.toFixed(3)}.`,
          ]
        : []),
    ],
    table: sizes.slice(0, 20),
    notes: samples.notes,
    warnings: [
      ...warningsOfLookalikes(truth?.values),
      ...(samples.warnings ?? []),
      ...warningsOf(fitted?.notices ?? [], samples),
    ],
    hint: "To write each sample's cluster, add -o FILE.",
    written: [flags.output, flags.saveModel],
    json: () => ({
      rows: matrix.rows,
      cols: matrix.cols,
      clusters,
      labels,
      rowNames: rowNamesOf(samples),
      scores,
      ...(fitted && runOf(fitted)),
    }),
    sections: async () => [
      ...(fitted ? [affinitySection(fitted)] : []),
      await mapSection(samples, labels, new Work(flags)),
      ...(fitted ? [...spectrumSections(fitted), ...convergenceSections(work.history)] : []),
      { title: 'Clusters', table: sizes },
      ...(pictures ? [await gallerySection(samples, members)] : []),
    ],
  });
}

function affinitySection(result: SubspaceClusteringResult): Section {
  const caption =
    'How strongly each two samples are linked. Good clusters are blocks on the diagonal, with little outside them.';
  return { title: 'Affinity', caption, figure: affinityFigure(result) };
}

function spectrumSections(result: SubspaceClusteringResult): Section[] {
  const caption =
    'The leading eigenvalues of the graph. Each one near 1 stands for a cluster that is well apart from the rest.';
  return result.eigenvalues.length > 0 ? [{ title: 'Spectrum', caption, figure: spectrumFigure(result) }] : [];
}

async function mapSection(samples: Samples, labels: Int32Array, work: Work): Promise<Section> {
  const { matrix } = samples;
  const projection = await work.run('pca', matrix.data.length, matrix, { rank: Math.min(2, matrix.rows, matrix.cols) });
  const groups = { name: 'cluster', values: Array.from(labels, String), position: 0 };
  const caption =
    'The samples along their principal components, coloured by cluster. Subspaces that cross overlap here.';
  return { ...projectionSections(samples, projection, groups, 'Map')[0], caption };
}
