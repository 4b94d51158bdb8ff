// What the jobs of PCA and contrastive PCA share: components, and the scores of the rows along them.

import { describeList } from '../../core/errors.js';
import type { Matrix } from '../../core/matrix.js';
import { SparseMatrix } from '../../core/sparse-matrix.js';
import type { TextColumn } from '../../io/types.js';
import type { TableLike } from '../../io/write.js';
import { type LoadingsFigure, loadingsFigure } from '../../plot/figures/loadings.js';
import { type ScoresFigure, scoresFigure } from '../../plot/figures/scores.js';
import { describeColumns } from '../../stats/sparse-columns.js';
import { type AnySamples, besideLabels, columnNamesOf, labelNamed, rowNamesOf, transpose } from './samples.js';

export interface Projection {
  scores: Matrix;
  components: Matrix;
  explained?: Float64Array;
  /** For each component, whether the rows differ along it by rounding alone. Such a one is not drawn. */
  noise?: readonly boolean[];
}

/** The two files of a projection, for `writeMatrix`. */
export interface ProjectionTables {
  /** After the samples' identifiers, groups and other text. */
  scores: TableLike;
  loadings: TableLike;
}

const MOST_COLOURS = 10;
/** An eigenvector has about this much of the other directions in it, so scores this far below the data's spread are theirs. */
const LEAKED = 1e-13;
/** Columns that cancel to this share of their spread are tied by a formula: no measurement agrees to so many digits. */
const CANCELLED = 1e-7;

/** The column that `group` names, or else the first text column with a few values that repeat. */
export function groupsOf(samples: AnySamples, group?: string): TextColumn | undefined {
  if (group !== undefined) return labelNamed(samples, group);
  return samples.labels.find(({ values }) => {
    const { size } = new Set(values);
    return size > 1 && size <= Math.min(MOST_COLOURS, values.length / 2);
  });
}

export function tablesOf(samples: AnySamples, { scores, components }: Projection, names: string[]): ProjectionTables {
  const textColumns = [{ name: 'column', values: columnNamesOf(samples), position: 0 }];
  return {
    scores: besideLabels(samples, scores, names),
    loadings: { matrix: transpose(components), columns: names, textColumns },
  };
}

/** The columns that weigh most in component k, for a table of components. */
export function heaviestColumns(samples: AnySamples, { components, noise }: Projection, k: number): string {
  if (noise?.[k]) return '(only rounding noise)';
  const weights = components.row(k);
  const order = [...weights.keys()].sort((a, b) => Math.abs(weights[b]) - Math.abs(weights[a]));
  return order.slice(0, 3).map(samples.columnName).join(', ');
}

/**
 * Which components lie along columns that are constant, or that cancel each other.
 *
 * @param spreads - The standard deviation of the scores along each.
 */
export function findNoise(
  x: Matrix | SparseMatrix,
  fit: { components: Matrix; divisors: Float64Array },
  spreads: Float64Array,
): boolean[] {
  const ofColumns = deviationsOf(x).map((deviation, j) => deviation / fit.divisors[j]);
  const widest = ofColumns.reduce((most, deviation) => Math.max(most, deviation), 0);
  return Array.from(spreads, (spread, k) => {
    const uncancelled = fit.components.row(k).reduce((sum, weight, j) => sum + Math.abs(weight) * ofColumns[j], 0);
    return spread <= Math.max(LEAKED * widest, CANCELLED * uncancelled);
  });
}

/** Each column's standard deviation. Counting from the first row leaves exactly 0 for a constant one. */
export function deviationsOf(x: Matrix | SparseMatrix): Float64Array {
  if (x instanceof SparseMatrix) return describeColumns(x).lengths.map((length) => length / Math.sqrt(x.rows));
  const { rows, cols, data } = x;
  const [means, squares] = [new Float64Array(cols), new Float64Array(cols)];
  for (let i = 0; i < rows; i++) for (let j = 0; j < cols; j++) means[j] += (data[i * cols + j] - data[j]) / rows;
  for (let i = 0; i < rows; i++)
    for (let j = 0; j < cols; j++) squares[j] += (data[i * cols + j] - data[j] - means[j]) ** 2;
  return squares.map((sum) => Math.sqrt(sum / rows));
}

export function warningsOfNoise(names: readonly string[]): string[] {
  if (names.length === 0) return [];
  return [
    `${describeList(names)} ${names.length > 1 ? 'are' : 'is'} only rounding noise: the rows do not differ there, as happens along columns that are constant or follow from others.`,
  ];
}

/** The charts of the first two components that mean something. None if there is no such component. */
export function figuresOf(
  samples: AnySamples,
  projection: Projection,
  groups?: TextColumn,
): { scores: ScoresFigure; loadings: LoadingsFigure } | undefined {
  const all = Array.from({ length: projection.components.rows }, (_, k) => k);
  const components = all.filter((k) => !projection.noise?.[k]).slice(0, 2);
  if (components.length === 0) return undefined;
  return {
    scores: scoresFigure(projection, { components, groups: groups?.values, rowNames: rowNamesOf(samples) }),
    loadings: loadingsFigure(projection, { components, columns: columnNamesOf(samples) }),
  };
}
