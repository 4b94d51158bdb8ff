// This project's own combination. A small matrix is first searched for a close fit. A long table gets whichever of
// the covariance model and the factor model better predicts cells that were held back. All else gets the factor model.

import { type IterationOptions, iterationRules } from '../core/iteration.js';
import { warn } from '../core/notices.js';
import { count } from '../core/options.js';
import { Random } from '../core/random.js';
import { isSparse } from '../core/sparse-input.js';
import { multiply } from '../linalg/dense/multiply.js';
import { fromMatrix } from '../linalg/dense/transfer.js';
import { type Cells, columnCounts, mapCells, pickRows } from '../linalg/sparse/compressed.js';
import { misfitCells } from '../linalg/sparse/factors.js';
import { loadSparse } from '../linalg/sparse/operand.js';
import { allocate, scoped } from '../wasm/arena.js';
import { knownShare } from './cells.js';
import { fitCovariance, type Normal } from './covariance.js';
import { undecidedNotices } from './coverage.js';
import { EXACT, fitFactors } from './factors.js';
import { type RankSearch, searchRanks } from './least-squares.js';
import type { CompletionMethod, Estimate, Fit, Solution } from './method.js';
import { columnUnits, commonUnits, inUnits, looksLikeRatings, type Units } from './units.js';

export interface AutoCompletionOptions extends IterationOptions {
  method?: 'auto';
  /** An upper bound on the rank, not counting the offsets. Without it the rank is found from the data. */
  rank?: number;
}

export type SolverOptions =
  | ({ method: 'exact' | 'least-squares' | 'factors' } & Omit<AutoCompletionOptions, 'method'>)
  | ({ method: 'covariance' } & IterationOptions);

/** Up to this many known cells, every rank is tried by least squares. */
const SMALL = 1000;
/** As a share of a column's range. */
const MOST_OVERSHOOT = 0.1;
/** The covariance model takes about cols³ operations for a row that is mostly holes. */
const TABLE = { mostColumns: 300, leastRowsEach: 2, leastKnown: 0.2 };
const TRIAL = {
  heldBack: 0.1,
  rowsEach: 20,
  leastRows: 1000,
  covarianceIterations: 6,
  factorIterations: 15,
  settled: 0.08,
};
/** A sweep takes about known·rank² operations. Without a `rank` it is kept to this many, or to the least rank. */
const BUDGET = { operations: 4e9, leastRank: 32 };
/** A column's noise is estimated as if it had this many more cells of average noise. Each round is a whole refit. */
const BALANCE = { rounds: 2, priorCells: 2, mostCells: 30_000 };

export const auto: CompletionMethod<AutoCompletionOptions> = {
  rules: { ...iterationRules, rank: count },
  solve(known, options, source) {
    const small = known.data.length <= SMALL ? searchSmall(known, options) : undefined;
    if (small?.noiseBound === 0) return small;
    const learnt = learnModel(known, isTable(known, source), options);
    // From so few cells a learnt model may take real factors for noise. It then misses by more than the noise can be.
    return small && small.noiseBound < misfitIn(small.units, learnt, known) ? small : learnt;
  },
};

/** The solvers among which `auto` chooses, for a caller who wants the same one again. */
export const solvers = {
  exact: searching('exact'),
  'least-squares': searching('least-squares'),
  factors: learning('factors'),
  covariance: { ...learning('covariance'), rules: iterationRules },
};

/** If no rank fits, a learnt model takes over, and the result names it. */
function searching(method: string): CompletionMethod<AutoCompletionOptions> {
  return {
    rules: auto.rules,
    solve(known, options, source) {
      const found = searchSmall(known, options);
      const suits = found && (found.noiseBound === 0 || method !== 'exact');
      return suits ? found : learnModel(known, isTable(known, source), options);
    },
  };
}

function learning(model: 'factors' | 'covariance'): CompletionMethod<AutoCompletionOptions> {
  return {
    rules: auto.rules,
    solve: (known, options, source) => learnModel(known, isTable(known, source), options, model),
  };
}

const isTable = (known: Cells, source: unknown): boolean => !isSparse(source) && !looksLikeRatings(known);

function learnModel(
  known: Cells,
  table: boolean,
  options: AutoCompletionOptions,
  model?: 'factors' | 'covariance',
): Solution {
  const units = (table ? columnUnits : commonUnits)(known, true);
  const cells = inUnits(known, units);
  const isOpen = !model && table && options.rank === undefined && isLong(cells);
  const trial = isOpen || model === 'covariance' ? tryCovariance(cells, options) : undefined;
  if (trial && !(isOpen && factorsWin(trial, options)))
    return { fit: fitCovariance(cells, { ...options, tolerance: undefined }, trial.normal).fit, units };
  const solution = { fit: fitBoundedFactors(cells, options), units };
  return table && cells.data.length <= BALANCE.mostCells ? balanceNoise(known, solution, options) : solution;
}

/** The root mean square of a solution's misses, in other units than its own. */
function misfitIn({ scales }: Units, { fit, units }: Solution, known: Cells): number {
  const cells = inUnits(known, units);
  const misses = missesOf(fit, cells).map((miss, p) => {
    const j = cells.indices[p];
    return scales[j] > 0 ? miss * (units.scales[j] / scales[j]) : 0;
  });
  return commonUnits({ ...cells, data: misses }, false).scales[0];
}

function searchSmall(known: Cells, options: AutoCompletionOptions): (Solution & RankSearch) | undefined {
  // Centring would add 1 to the rank. Instead the tolerance shrinks, lest a large mean pass for an exact fit.
  const units = columnUnits(known, false);
  const variation = columnUnits(known, true).scales.reduce(
    (least, deviation, j) => (deviation > 0 ? Math.min(least, deviation / units.scales[j]) : least),
    1,
  );
  const tolerance = variation * Math.min(options.tolerance ?? EXACT, EXACT);
  const found = searchRanks(inUnits(known, units), options.rank ?? known.cols, tolerance, options);
  if (!found || isWild(found, inUnits(known, units))) return undefined;
  warn(found.fit, ...undecidedNotices(known, found.fit.left.cols));
  return { ...found, units };
}

/**
 * Any rank fits a zero for nothing, so among mostly zeros a close fit proves little, and least squares may put anything
 * in the holes. Such a fit is not believed if it goes beyond what its columns hold.
 */
function isWild({ fit: { left, right } }: RankSearch, { cols, indices, data }: Cells): boolean {
  if (2 * data.filter((value) => value === 0).length < data.length) return false;
  const [lows, highs] = [new Float64Array(cols), new Float64Array(cols)];
  for (const [p, j] of indices.entries())
    [lows[j], highs[j]] = [Math.min(lows[j], data[p]), Math.max(highs[j], data[p])];
  const estimates = scoped(() => multiply(allocate(left.rows, cols), fromMatrix(left), fromMatrix(right).T).read());
  return estimates.some((value, k) => {
    const [low, high] = [lows[k % cols], highs[k % cols]];
    return Math.max(low - value, value - high) > MOST_OVERSHOOT * (high - low);
  });
}

function fitBoundedFactors(cells: Cells, options: AutoCompletionOptions): Fit {
  const { rows, cols, data } = cells;
  // The second bound keeps the factors' memory in proportion to the cells.
  const supported = Math.min(rows - 1, cols - 1, Math.ceil((2 * data.length) / (rows + cols)));
  const affordable = Math.max(BUDGET.leastRank, Math.floor(Math.sqrt(BUDGET.operations / data.length)));
  const fit = fitFactors(cells, Math.min(supported, options.rank ?? affordable), options);
  if (options.rank === undefined && fit.left.cols === affordable)
    warn(fit, {
      code: 'RANK_LIMITED',
      message: `The rank was held to ${affordable} to save time. Pass a higher rank for a closer fit.`,
      value: affordable,
    });
  return fit;
}

/**
 * The factor model has one noise level, but standardising blows up the noise of a column that has little else.
 * So the columns are rescaled to equal misfits and fitted again, which is a step towards factor analysis.
 */
function balanceNoise(known: Cells, first: Solution, options: AutoCompletionOptions): Solution {
  let { fit, units } = first;
  for (let round = 0; round < BALANCE.rounds && fit.converged && fit.left.cols > 0; round++) {
    const cells = inUnits(known, units);
    const misses = { ...cells, data: missesOf(fit, cells) };
    const overall = commonUnits(misses, false).scales[0];
    if (overall <= 10 * (options.tolerance ?? EXACT)) break;
    const counts = columnCounts(cells);
    const shares = columnUnits(misses, false).scales.map((misfit, j) => {
      const ratio = misfit / overall;
      return Math.sqrt((counts[j] * ratio * ratio + BALANCE.priorCells) / (counts[j] + BALANCE.priorCells));
    });
    units = { centres: units.centres, scales: units.scales.map((scale, j) => scale * shares[j]) };
    fit = fitBoundedFactors(inUnits(known, units), options);
  }
  return { fit, units };
}

function isLong(cells: Cells): boolean {
  const { rows, cols } = cells;
  return cols <= TABLE.mostColumns && rows >= TABLE.leastRowsEach * cols && knownShare(cells) >= TABLE.leastKnown;
}

/** A short run of the covariance model on a sample of the rows, some of whose cells are held back. */
interface Trial {
  training: Cells;
  heldBack: Cells;
  fit: Fit;
  normal: Normal;
}

function tryCovariance(all: Cells, { seed, onProgress }: IterationOptions): Trial {
  const random = new Random(seed);
  const sample = pickRows(all, random.sample(all.rows, Math.max(TRIAL.leastRows, TRIAL.rowsEach * all.cols)));
  const hidden = sample.data.map(() => Number(random.uniform() < TRIAL.heldBack));
  const [training, heldBack] = [0, 1].map((side) => {
    let p = 0;
    return mapCells(sample, (value) => (hidden[p++] === side ? value : Number.NaN));
  });
  return { training, heldBack, ...fitCovariance(training, { onProgress, maxIterations: TRIAL.covarianceIterations }) };
}

/** Factors only ever win at a rank well below the columns. */
function factorsWin({ training, heldBack, fit }: Trial, { seed, onProgress }: IterationOptions): boolean {
  const limits = { seed, onProgress, maxIterations: TRIAL.factorIterations };
  const factors = fitFactors(training, Math.floor(training.cols / 4), limits, TRIAL.settled);
  return totalMiss(factors, heldBack) < totalMiss(fit, heldBack);
}

function totalMiss(estimate: Estimate, cells: Cells): number {
  return missesOf(estimate, cells).reduce((sum, miss) => sum + Math.abs(miss), 0);
}

/** Each cell less its estimate. */
function missesOf({ left, right, rowOffsets, columnOffsets }: Estimate, cells: Cells): Float64Array {
  return scoped(() => {
    const rest = loadSparse(mapCells(cells, (value, i, j) => value - rowOffsets[i] - columnOffsets[j]));
    return misfitCells(rest.data, rest, fromMatrix(left), fromMatrix(right), 'plain').read();
  });
}
