import { LowRankError } from '../core/errors.js';
import { type Convergence, solvedDirectly } from '../core/iteration.js';
import type { Matrix } from '../core/matrix.js';
import { aboutColumns, describePlaces, type Notice, type NoticeCode, warn } from '../core/notices.js';
import { checkMethod, checkRank } from '../core/options.js';
import { Random } from '../core/random.js';
import { inspectSamples, type SamplesLike } from '../core/samples.js';
import { zerosLike } from '../linalg/dense/entrywise.js';
import { columnLengths } from '../linalg/dense/lengths.js';
import { countNonFinite, maxAbs } from '../linalg/dense/reduce.js';
import { countKnownByRow } from '../linalg/dense/rows.js';
import { load, loadWithMissing, normalize, toMatrix, toValues } from '../linalg/dense/transfer.js';
import { lowRankSvd } from '../linalg/spectral/partial-svd.js';
import { requireRoom, scoped, vectorOf } from '../wasm/arena.js';
import type { View } from '../wasm/view.js';
import { type AutoRobustOptions, auto, type StagedOptions, staged } from './auto.js';
import { type AwlsOptions, awls } from './awls/awls.js';
import { type ErpcaOptions, erpca } from './erpca.js';
import type { RobustMethod, RobustPcaDetails, Split } from './method.js';
import { asRobustModel, learnFrom, type RobustPcaModel } from './model.js';
import { type NonconvexOptions, nonconvex } from './nonconvex.js';
import { type PcpOptions, pcp } from './pcp.js';
import { type RbfOptions, rbf } from './rbf.js';
import { type ResPcaOptions, resPca } from './res-pca.js';
import { pullInWildCells, REACHES, restoreWildCells } from './wild-cells.js';
import { type WnnmRobustOptions, wnnm } from './wnnm.js';

// biome-ignore format: one method a line
export type RobustPcaOptions =
  | AutoRobustOptions
  | StagedOptions
  | PcpOptions
  | NonconvexOptions
  | ResPcaOptions
  | ErpcaOptions
  | AwlsOptions
  | RbfOptions
  | WnnmRobustOptions;

export interface RobustPcaResult extends RobustPcaModel, Convergence {
  /** L, shaped like x. It has a value for every cell, the missing ones included. */
  lowRank: Matrix;
  /** S: the gross errors, and 0 elsewhere. */
  sparse: Matrix;
  rank: number;
  /** The thin SVD of L: lowRank = u·diag(s)·vt. The rows of `vt` are the robust principal components. */
  factors: { u: Matrix; s: Float64Array; vt: Matrix };
  /** The length of each row of S. Large for a sample that does not fit the others. */
  rowScores: Float64Array;
  /** The solver that produced the answer. `auto` gives `staged` or `pcp`. It can be passed back as `method`. */
  method: string;
  /** What only this method gives. */
  details: RobustPcaDetails;
}

export const METHODS = {
  auto,
  pcp,
  nonconvex,
  'res-pca': resPca,
  erpca,
  awls,
  wnnm,
  rbf,
  staged,
};

/**
 * Splits a matrix into a low-rank part and sparse gross errors: x = lowRank + sparse, apart from small dense noise.
 * The columns should share one unit, as pixels do. For a table of mixed units use `findOutliers`.
 *
 * @param x - One sample per row. Cells may be missing, except for `res-pca`, `erpca` and `awls`.
 * @throws If x is not a matrix of finite numbers, an option is unknown or out of range, or the job cannot fit in memory.
 * @example
 * const x = Array.from({ length: 20 }, () => Array(20).fill(1));
 * x[2][5] += 10;
 * Math.round(robustPca(x).sparse.get(2, 5)); // 10
 */
export function robustPca(x: SamplesLike, options: RobustPcaOptions = {}): RobustPcaResult {
  const name = checkMethod(options, METHODS, 'auto', 'robustPca');
  const method = METHODS[name] as RobustMethod<RobustPcaOptions>;
  const source = inspectSamples(x, 'x');
  const rank = 'rank' in options ? options.rank : undefined;
  checkRank(rank, source);
  if (method.needsRank && rank === undefined) {
    throw new LowRankError(
      'INVALID_OPTION',
      `Method "${name}" needs a rank; ${methodsThat((other) => !other.needsRank)} do not.`,
    );
  }
  requireRoom(method.copies * source.rows * source.cols);

  const splitWithin = (reach: number): Reported | undefined => {
    const X = method.takesMissing
      ? loadWithMissing(source)
      : load(source, `Method "${name}" cannot take missing cells; ${methodsThat((other) => other.takesMissing)} can.`);
    const unseen = noticesOfUnseen(X, source.columns);
    const bound = pullInWildCells(X, reach);
    const unit = normalize(X);
    const split = maxAbs(X) === 0 ? nothingToSplit(X, name) : method.solve(X, options, unit);
    warn(split, ...source.notices, ...unseen);
    if (!Number.isFinite(bound)) return reportSplit(split, unit, options.seed);
    if (maxAbs(split.L) * unit > bound / 2) return undefined;
    return reportSplit({ ...split, S: restoreWildCells(X, source, bound, split.S, unit) }, unit, options.seed, 1);
  };
  for (let attempt = 0; ; attempt++) {
    const result = scoped(() => splitWithin(REACHES[attempt]));
    const lambda = options.method === 'pcp' ? options.lambda : undefined;
    if (result) return asRobustModel({ ...result, ...learnFrom(result, source, lambda) });
  }
}

type Reported = Omit<RobustPcaResult, keyof RobustPcaModel>;

/** Copies a split out of Wasm memory: L times `unit`, and S times `errorUnit`. S is destroyed. */
export function reportSplit(split: Split, unit: number, seed?: number, errorUnit = unit): Reported {
  const { L, S, details = {}, ...rest } = split;
  const sparse = toMatrix(S, errorUnit);
  const rowScores = toValues(
    vectorOf(columnLengths(S.T).map((length) => Math.min(length, Number.MAX_VALUE))),
    errorUnit,
  );
  // At a high rank the left factor is nearly as large as L, so it takes the place of S.
  const factors = factorsOf(L, (S.isPacked ? S : S.T).reshape(L.rows, rest.rank), unit, seed);
  return {
    lowRank: toMatrix(L, unit),
    sparse,
    factors,
    rowScores,
    ...rest,
    rank: factors.s.length,
    details,
  };
}

function methodsThat(
  can: (method: Pick<RobustMethod<RobustPcaOptions>, 'takesMissing' | 'needsRank'>) => boolean,
): string {
  const able = Object.entries(METHODS).filter(([, method]) => can(method));
  return able.map(([name]) => `"${name}"`).join(', ');
}

/** The thin SVD of L, without the components that are only rounding. `room` is for U, with a column for each that there may be. */
function factorsOf(L: View, room: View, unit: number, seed?: number): RobustPcaResult['factors'] {
  return scoped(() => {
    const { U, s, V } = lowRankSvd(L, room.cols, new Random(seed), room);
    const rank = s.read().filter((value) => value > L.tall.rows * Number.EPSILON * s.at(0)).length;
    return {
      u: toMatrix(U.colRange(0, rank)),
      s: toValues(s.slice(0, rank), unit),
      vt: toMatrix(V.colRange(0, rank).T),
    };
  });
}

function noticesOfUnseen(X: View, names?: readonly string[]): Notice[] {
  if (countNonFinite(X) === 0) return [];
  const [rows, columns] = [X, X.T].map(countKnownByRow).map((known) => [...known.keys()].filter((i) => known[i] === 0));
  const notice = (code: NoticeCode, places: Pick<Notice, 'rows' | 'columns'>): Notice => ({
    code,
    message: `There are no known cells in ${describePlaces(places)}, so lowRank says nothing there.`,
    ...places,
  });
  return [
    ...(rows.length > 0 ? [notice('EMPTY_ROWS', { rows })] : []),
    ...(columns.length > 0 ? [notice('EMPTY_COLUMNS', aboutColumns(columns, names))] : []),
  ];
}

function nothingToSplit(X: View, method: string): Split {
  const zero = zerosLike(X);
  return { method, L: zero, S: zero, rank: 0, ...solvedDirectly() };
}
