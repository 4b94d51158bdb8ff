import type { MatrixLike } from '../../core/input.js';
import { Matrix } from '../../core/matrix.js';
import { checkComponents, columnsIn, componentName, has, type Labels, namer } from './shared.js';

export type Loaded =
  MatrixLike | { components: MatrixLike; explained?: ArrayLike<number> } | { factors: { vt: MatrixLike } };

export interface LoadingsOptions {
  /** The names of the data's columns. Default: the result's own. */
  columns?: Labels;
  /** Counted from 0. Default [0, 1]. */
  components?: readonly number[];
  /** How many columns to show: those that weigh most in any of the components. Default 20. */
  top?: number;
}

export interface LoadingsFigure {
  kind: 'loadings';
  components: string[];
  /** The columns shown, of `total` in all. */
  columns: string[];
  total: number;
  /** For each component, a weight for each column shown. */
  weights: number[][];
}

export function loadingsFigure(result: Loaded, options: LoadingsOptions = {}): LoadingsFigure {
  const given = has(result, 'components') ? result.components : has(result, 'factors') ? result.factors.vt : result;
  const V = given instanceof Matrix ? given : Matrix.from(given);
  const { components = [0, 1].slice(0, V.rows), top = 20 } = options;
  checkComponents(components, V.rows);
  const nameOf = namer(options.columns ?? columnsIn(result), V.cols, 'columns', 'column');

  const rows = components.map((k) => V.row(k));
  const sizes = Array.from({ length: V.cols }, (_, j) => Math.max(0, ...rows.map((row) => Math.abs(row[j]))));
  const shown = [...sizes.keys()]
    .filter((j) => sizes[j] > 0)
    .sort((a, b) => sizes[b] - sizes[a])
    .slice(0, top)
    .sort((a, b) => rows[0][b] - rows[0][a]);
  const explained = has(result, 'explained') ? (result.explained as ArrayLike<number>) : undefined;
  return {
    kind: 'loadings',
    components: components.map((k) => componentName(k, explained)),
    columns: shown.map(nameOf),
    total: V.cols,
    weights: rows.map((row) => shown.map((j) => row[j])),
  };
}
