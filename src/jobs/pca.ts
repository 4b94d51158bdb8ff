// The job of PCA: a file in; its components, and the scores beside the rows' text, out.

import { describe } from '../core/errors.js';
import { plural } from '../io/failure.js';
import type { TextColumn } from '../io/types.js';
import type { PcaModel, PcaOptions } from '../reduce/index.js';
import type { EngineOf } from './engine.js';
import { type Filling, withoutHoles } from './samples/holes.js';
import {
  describeInput,
  excluding,
  type InputOptions,
  inFile,
  type NamedBytes,
  openZeroFilled,
} from './samples/open.js';
import {
  findNoise,
  groupsOf,
  heaviestColumns,
  type Projection,
  type ProjectionTables,
  tablesOf,
  warningsOfNoise,
} from './samples/projection.js';
import { type AnySamples, warningsOfLookalikes, withNames } from './samples/samples.js';
import { warningsOf } from './samples/warnings.js';
import { percent } from './words.js';

export interface Reducing extends InputOptions, Filling, Omit<PcaOptions, 'onProgress'> {
  engine: EngineOf<'pca'> & Filling['engine'];
  /** The column to colour by, which is kept out of the analysis. */
  group?: string;
  /** With one, nothing is fitted. */
  model?: PcaModel;
}

export interface Reduced {
  samples: AnySamples;
  groups?: TextColumn;
  result: PcaModel & Projection;
  tables: ProjectionTables;
  /** A line for each component. */
  components: { component: string; variance: number; 'share (%)': number; 'heaviest columns': string }[];
  /** What was read, and what was found. */
  summary: string[];
  warnings: string[];
}

export const USUAL_RANK = 10;

export async function reduceFile(file: NamedBytes, reducing: Reducing): Promise<Reduced> {
  const { model, group } = reducing;
  const read = openZeroFilled(file, excluding(reducing, group), model?.columns);
  const groups = groupsOf(read, group);
  const samples = await withoutHoles(read, reducing);
  const { warnings, ...result } = model
    ? { ...model, scores: inFile(file.name, () => model.transform(samples.matrix)), warnings: [] }
    : await findComponents(samples, reducing);

  const names = Array.from(result.variances, (_, k) => nameOf(k));
  const held = percent(result.explained.reduce((sum, share) => sum + share, 0));
  return {
    samples,
    groups,
    result,
    tables: tablesOf(samples, result, names),
    components: names.map((component, k) => ({
      component,
      variance: result.variances[k],
      'share (%)': Number((100 * result.explained[k]).toFixed(1)),
      'heaviest columns': heaviestColumns(samples, result, k),
    })),
    summary: [
      describeInput(read),
      `${model ? 'Applied' : 'Found'} ${plural(names.length, 'component')}, with ${held} of the variance${model ? ' of the rows that were fitted' : ''}.`,
    ],
    warnings: [...warningsOfLookalikes(group ? groups?.values : []), ...(samples.warnings ?? []), ...warnings],
  };
}

const nameOf = (k: number): string => `PC${k + 1}`;

async function findComponents(
  samples: AnySamples,
  reducing: Reducing,
): Promise<Reduced['result'] & { warnings: string[] }> {
  const { matrix } = samples;
  const { engine, rank = Math.min(USUAL_RANK, matrix.rows, matrix.cols), scale, whiten, seed } = reducing;
  const result = await engine.pca(withNames(samples), { rank, scale, whiten, seed });
  const noise = findNoise(matrix, result, result.variances.map(Math.sqrt));
  // Few tables fill ten components. That is news only where they were asked for, or would be drawn.
  const missed = noise.slice(0, reducing.rank ?? 2).flatMap((isNoise, k) => (isNoise ? nameOf(k) : []));
  const warnings = [
    ...warningsOf(result.notices, samples),
    ...(scale ? [] : warningsOfUnits(samples, result)),
    ...warningsOfNoise(missed),
  ];
  return { ...result, noise, warnings };
}

/** A first component that is one column, and nearly all the variance, mostly shows that the column has small units. */
function warningsOfUnits({ columnName }: AnySamples, { components, explained }: PcaModel): string[] {
  const col = components.row(0).findIndex((weight) => Math.abs(weight) > 0.99);
  if (col < 0 || explained[0] < 0.9 || components.cols === 1) return [];
  return [
    `Nearly all the variance is that of ${describe(columnName(col))}. If the columns have different units, set the scale option to feature.`,
  ];
}
