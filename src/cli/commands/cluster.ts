import { join } from 'node:path';
import { type Command, Option } from 'commander';
import {
  METHODS,
  type SubspaceClusteringOptions,
  type SubspaceClusteringResult,
} from '../../cluster/subspace-clustering.js';
import { count } from '../../core/options.js';
import { plural } from '../../io/failure.js';
import { type Clustered, type Clustering, clusterFile, clusterSamples } from '../../jobs/cluster/cluster.js';
import { rowNamesOf } from '../../jobs/samples/samples.js';
import { affinityFigure } from '../../plot/figures/affinity.js';
import { spectrumFigure } from '../../plot/figures/spectrum.js';
import { present, runOf } from '../answer.js';
import { type CommonFlags, defineCommand } from '../define.js';
import { checkOutputs } from '../destinations.js';
import { isFolder } from '../files.js';
import { badUsage, numberFlag } from '../flags.js';
import { addInputFlags, type InputFlags, noting, readNamed } from '../input.js';
import { addMethodFlags, methodOptions, optionsOf } from '../methods.js';
import { addModelFlags, type ModelFlags, readModel, writeModel } from '../models.js';
import { writeTable } from '../output.js';
import { listPictures } from '../pictures/read.js';
import { gallerySection, readPicturesAsSamples } from '../pictures/samples.js';
import { convergenceSections, type Section, TABLE_ROWS } from '../report/sections.js';
import { Work } from '../work.js';

interface Flags extends CommonFlags, InputFlags, ModelFlags {
  method?: string;
  clusters?: string;
  truth?: string;
  recut?: number;
  size: number;
  fill?: boolean;
  map?: string;
}

const PRINTED = 20;
const MAP_CAPTION =
  'Each point is a sample, and similar samples lie together. Long distances mean little. Point at one for its name.';

export function cluster(program: Command): void {
  const command = defineCommand(program, 'cluster', {
    summary: 'put similar rows or pictures into groups',
    description: 'Groups the rows of a table, or a folder of pictures, and says what sets each group apart.',
    writes: "each sample's cluster, numbered from 0, beside its text",
    examples: [
      'lowrank cluster penguins.csv --clusters 3 -o clusters.csv --report map.html',
      'lowrank cluster faces/ --clusters 10 --truth folder --report faces.html',
    ],
  })
    .argument('[input]', 'a table with one sample per row, or a folder of pictures; "-" is standard input', '-')
    .option('--truth <column>', 'score the clusters against this column, and keep it out of the analysis')
    .addOption(
      new Option('--recut <count>', 'merge or split the clusters that were found into so many, without a refit')
        .argParser(numberFlag(count))
        .conflicts(['model', 'saveModel']),
    )
    .option('--size <pixels>', 'the width and height at which pictures are compared', numberFlag(count), 32)
    .option('--map <file>', "write each sample's cluster, how firmly it belongs, and its place on the map")
    .option('--fill', 'estimate the missing cells first, as the complete command does; auto and k-means need not')
    .action(run);
  addModelFlags(command, 'label the samples', optionsOf(METHODS));
  addMethodFlags(command, METHODS, 'auto', {
    clusters: 'how many clusters, or "estimate"',
    scale: '"feature" standardises each column, "none" none (default: if their units differ)',
    cut: '"fine" also cuts into more pieces and merges them, "plain" does not (default: plain; auto chooses)',
    extraVectors: 'embed the samples with so many more eigenvectors (default: 0)',
  });
  addInputFlags(command);
}

async function run(path: string, flags: Flags): Promise<void> {
  const options = methodOptions<SubspaceClusteringOptions>(flags, METHODS, 'auto');
  if ((flags.clusters ?? flags.model) === undefined)
    throw badUsage('Say how many clusters, with --clusters COUNT or --clusters estimate.');
  const pictures = isFolder(path) ? await listPictures(path, { recursive: true }) : undefined;
  await checkOutputs(flags, pictures?.map((name) => join(path, name)) ?? [path], { output: 'table', map: 'table' });
  const { model } = await readModel(flags, 'subspace-clustering');
  const work = new Work(flags);
  const clustering = { ...noting(flags), engine: work.samples(), options, model };
  const clustered = pictures
    ? await clusterPictures(path, pictures, flags.size, clustering)
    : await clusterFile(await readNamed(path, flags), clustering);
  const { history } = work;
  const { samples, fitted, places } = clustered;
  const found = clustered.at(flags.recut);
  if (flags.output !== undefined) await writeTable(flags.output, found.table());
  if (flags.map !== undefined) await writeTable(flags.map, found.table(await places()));
  await writeModel(flags, clustered.model);

  const { clusters, labels, scores, firmness, traits, lines } = found;
  const { rows, cols } = samples.matrix;
  await present(flags, {
    title: `Clusters in ${samples.name}`,
    summary: [...clustered.summary, ...found.summary],
    table: lines.slice(0, PRINTED),
    notes: samples.notes,
    warnings: clustered.warnings,
    hint: "To write each sample's cluster, add -o FILE. To see them on a map, add --report FILE.",
    written: [flags.output, flags.map, flags.saveModel],
    json: () => ({
      ...{ rows, cols, clusters, labels, rowNames: rowNamesOf(samples), scores, firmness, traits },
      ...(fitted && { counts: fitted.tree.counts, ...runOf(fitted) }),
    }),
    sections: async () => [
      { title: 'Map', caption: MAP_CAPTION, figure: found.figure(await places()) },
      { title: 'Clusters', table: lines.slice(0, TABLE_ROWS) },
      ...(pictures ? [await gallerySection(samples, found.members)] : []),
      ...(fitted ? [affinitySection(fitted), ...spectrumSections(fitted), ...convergenceSections(history)] : []),
    ],
  });
}

async function clusterPictures(
  path: string,
  names: string[],
  size: number,
  clustering: Clustering,
): Promise<Clustered> {
  const samples = await readPicturesAsSamples(path, names, size);
  const describe = (): string =>
    `Read ${path}: ${plural(samples.matrix.rows, 'picture')}, compared in grey at ${size} × ${size} pixels.`;
  return clusterSamples({ samples, describe }, clustering);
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
