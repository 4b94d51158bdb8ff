import { LowRankError } from '../core/errors.js';
import type { Convergence } from '../core/iteration.js';
import type { Matrix } from '../core/matrix.js';
import { warn } from '../core/notices.js';
import { checkMethod, checkRank, checkValue, nonNegative } from '../core/options.js';
import type { SamplesLike } from '../core/samples.js';
import { namesOf } from '../core/samples.js';
import type { SparseMatrix } from '../core/sparse-matrix.js';
import { clone } from '../linalg/dense/copy.js';
import { fixSigns } from '../linalg/dense/rows.js';
import { toMatrix } from '../linalg/dense/transfer.js';
import { multiplyAny } from '../linalg/sparse/shifted.js';
import type { Moments } from '../stats/covariance.js';
import type { Scale } from '../stats/standardize.js';
import { allocate, scoped } from '../wasm/arena.js';
import type { ContrastDetails, ContrastMethod, Directions, Tails } from './contrast.js';
import { type ContrastiveModel, contrastiveModel } from './contrastive-model.js';
import { type CpcaOptions, cpca } from './cpca.js';
import { type CpcaPlusOptions, cpcaPlus } from './cpca-plus.js';
import { checkSets, inspectSets, type LoadedSets, loadSets, type Sets, setsFromMoments } from './sets.js';
import { type UcaOptions, uca } from './uca/uca.js';

export type ContrastivePcaOptions = UcaOptions | CpcaOptions | CpcaPlusOptions;

/** A model, and how its fit went. */
export interface ContrastiveFit extends ContrastiveModel, Convergence {
  /** What only this method gives. */
  details: ContrastDetails;
}

export interface ContrastivePcaResult extends ContrastiveFit {
  /** n × rank: each target row's coordinates along the components. */
  scores: Matrix;
}

export const METHODS = { uca, cpca, 'cpca++': cpcaPlus };
type MethodName = keyof typeof METHODS;

/**
 * Finds the directions along which `target` varies and `background` does not.
 *
 * `uca`, the default, needs no parameter and takes several backgrounds. `cpca`, which `alpha` implies, gives the leading
 * eigenvectors of cov(target) − α·cov(background). `cpca++` maximises the ratio of the two variances.
 *
 * @param target - n × d, one sample per row. Sparse sets stay sparse.
 * @param background - Rows with the same d columns, matched by name if both sets are tables, or for `uca` an array of such sets.
 * @throws If the column counts differ, a set has one row, a cell is missing or infinite, or the problem is infeasible.
 * @example
 * const target = [[3, 0], [-3, 0], [0, 2], [0, -2]];
 * const background = [[3, 0], [-3, 0], [0, 1], [0, -1]];
 * contrastivePca(target, background, { alpha: 2, rank: 1, scale: 'none' }).components.get(0, 1); // 1
 */
export function contrastivePca(
  target: SamplesLike | SparseMatrix,
  background: SamplesLike | SparseMatrix | readonly (SamplesLike | SparseMatrix)[],
  options: ContrastivePcaOptions = {},
): ContrastivePcaResult {
  const sources = inspectSets(target, background);
  const { name, method, rank, scale } = plan(options, sources);
  return scoped(() => {
    const sets = loadSets(sources, scale, rank, options.onProgress);
    return resultOf(sets, method.solve(sets, rank, options), name, scale);
  });
}

/**
 * `contrastivePca` of rows that are no longer at hand.
 * `cpca++` needs either `shrinkage`, or the `tails` that a second pass over the background gives.
 */
export function contrastivePcaFromMoments(
  target: Moments,
  backgrounds: Moments[],
  options: ContrastivePcaOptions = {},
  tails?: Tails,
): ContrastiveFit {
  const moments = [target, ...backgrounds];
  const shapes = moments.map(({ count, mean }, j) => ({
    name: j === 0 ? 'target' : `background[${j - 1}]`,
    rows: count,
    cols: mean.length,
  }));
  checkSets(shapes);
  const { name, method, rank, scale } = plan(options, shapes);
  return scoped(() => {
    const sets = setsFromMoments(moments, scale);
    return fitOf(sets, method.solve({ ...sets, tails }, rank, options), name, scale);
  });
}

export function resultOf(sets: LoadedSets, found: Directions, method: MethodName, scale: Scale): ContrastivePcaResult {
  return scoped(() => {
    const fit = fitOf(sets, found, method, scale);
    return {
      scores: toMatrix(multiplyAny(allocate(sets.Y.rows, found.V.cols), sets.Y, found.V), sets.unit),
      ...warn(fit, ...sets.notices),
    };
  });
}

/** Carries the directions back to the features, and settles their signs: those of V too, for the scores. */
function fitOf(sets: Sets, found: Directions, method: MethodName, scale: Scale): ContrastiveFit {
  const { V, W, values, multipliers, ...outcome } = found;
  const [F, patterns] = [sets.toFeatures(clone(V)), W && sets.toFeatures(W)];
  if (patterns) fixSigns(clone(F).T, patterns.T);
  fixSigns(F.T, V.T);
  const components = toMatrix(F.T);
  const atoms = patterns ? toMatrix(patterns.T) : components;
  const { standardization, backgroundMean } = sets;
  const data = {
    method,
    components,
    atoms,
    values,
    multipliers,
    ...standardization,
    backgroundMean,
    scale,
    ...namesOf(sets),
  };
  return { ...contrastiveModel(data), ...outcome };
}

/** Checks the options against the shapes of the sets, and fills in their defaults. */
function plan(
  options: ContrastivePcaOptions,
  [target, ...backgrounds]: { name: string; rows: number; cols: number }[],
): { name: MethodName; method: ContrastMethod<ContrastivePcaOptions>; rank: number; scale: Scale } {
  const name = chooseMethod(options, backgrounds.length);
  checkRank(options.rank, target);
  const { rank = Math.min(2, target.cols), scale = 'feature' } = options;
  return { name, method: METHODS[name] as ContrastMethod<ContrastivePcaOptions>, rank, scale };
}

/** Checks all that can be checked before the data is seen. */
export function chooseMethod(options: ContrastivePcaOptions, backgrounds: number): MethodName {
  const alpha = (options as Partial<CpcaOptions> | null)?.alpha;
  const name = checkMethod(options, METHODS, alpha === undefined ? 'uca' : 'cpca', 'contrastivePca');
  if (name === 'cpca') checkValue(alpha, nonNegative, 'alpha', 'contrastivePca');
  if (name !== 'uca') requireOneBackground(backgrounds, `Method "${name}"`);
  return name;
}

export function requireOneBackground(count: number, caller: string): void {
  if (count === 1) return;
  throw new LowRankError(
    'INVALID_SHAPE',
    `${caller} takes one background, not ${count}. Stack their rows into one set, or use method "uca" of contrastivePca.`,
  );
}
