// Unique component analysis (Tu, Foss and Zhao, 2021): maximise vᵀA·v over unit vectors with every vᵀBⱼv ≤ 1.
// The components are those of cPCA at the Lagrange multipliers. These are sought in a small subspace, which each
// round widens by the leading eigenvectors of the full problem, until the two agree on the dual's value.

import { LowRankError } from '../../core/errors.js';
import { Iteration, type IterationOptions, iterationRules, solvedDirectly } from '../../core/iteration.js';
import { type Notice, warn } from '../../core/notices.js';
import { Random } from '../../core/random.js';
import { allocateColumns, allocateVector, vectorOf } from '../../wasm/arena.js';
import { type Contrast, type ContrastMethod, type ContrastOptions, type Directions, isFormed } from '../contrast.js';
import { contrastRules, iterationPays, leadingPairs, toVariances } from '../cpca.js';
import { approachByResiduals, approachMinimum, DAVIDSON_STEPS } from './davidson.js';
import { type DualPoint, type Problem, provesInfeasible } from './dual.js';
import { Search } from './search.js';
import { tryShiftInvert } from './shift-invert.js';
import { restrict, untie } from './ties.js';

export interface UcaOptions extends ContrastOptions, IterationOptions {
  method?: 'uca';
}

const DEFAULTS = { tolerance: 1e-11, maxIterations: 50 };
/** The eigenvectors that a round adds. */
const BLOCK = 4;
/** Where memory is short, the vectors that survive a restart, and the columns of the subspace beyond those wanted. */
const KEPT = 8;
const SPARE = 16;
/** A start for Davidson's method needs few digits. */
const ROUGH = 1e-3;
/** Davidson's estimate of the gap is hopeful, so it aims this far below the tolerance. */
const MARGIN = 1e-2;
/** A first component that misses a bound or the dual's value by this share earns a warning. */
const NOTICEABLE = 1e-4;
/** Data whose variances are further than this from the bound is all feasible or all infeasible alike. */
const BOUND_RANGE = 1e100;

const rules: ContrastMethod<UcaOptions>['rules'] = { ...contrastRules, ...iterationRules };

export const uca: ContrastMethod<UcaOptions> = {
  rules,

  solve(contrast, rank, options) {
    const { A, B, unit } = contrast;
    const bound = Math.min(Math.max(1 / unit / unit, 1 / BOUND_RANGE), BOUND_RANGE);
    const loop = new Iteration('uca', options, DEFAULTS);
    const { seed } = options;
    const formed = isFormed(contrast) && { A: contrast.A, B: contrast.B, bound };
    const iterative = formed && iterationPays(A.rows, BLOCK);
    // Lanczos pays dearly for each further vector. A dense solver does not, and four save it a round or two.
    const wanted = Math.min(Math.max(rank, iterative ? 2 : BLOCK), A.rows);
    const [values, vectors] = [allocateVector(wanted), allocateColumns(A.rows, wanted)];
    const leading = vectors.colRange(0, Math.min(wanted, BLOCK));

    leadingPairs(values.slice(0, leading.cols), leading, contrast, new Float64Array(B.length), {
      seed,
      tolerance: ROUGH,
    });
    // Beside a formed matrix, a subspace that never shrinks is small.
    const capacity = formed ? DAVIDSON_STEPS + BLOCK * loop.maxIterations + 2 * wanted : wanted + SPARE;
    const search = new Search({ A, B, bound }, leading, { capacity, kept: KEPT }, new Random(seed));
    if (iterative) approachMinimum(search, formed, MARGIN * loop.tolerance);
    else if (!formed) approachByResiduals(search, BLOCK, MARGIN * loop.tolerance);

    for (let goesOn = true; goesOn && !search.spansEverything; ) {
      const { multipliers, e, value, rounding, slack } = search.point;
      const found = iterative && wanted <= BLOCK && tryShiftInvert(values, vectors, formed, search.point, seed);
      if (!found) leadingPairs(values, vectors, contrast, multipliers, { seed });
      // A subspace can only understate g. So the true minimum lies between its own and the full g(λ).
      const excess = Math.max(values.at(0) - e[0] - rounding, 0) + slack;
      if (provesInfeasible({ value: value + excess, rounding })) throw infeasible(B.length);
      goesOn = loop.continues(excess && excess / (Math.abs(value) + excess));
      search.widen(goesOn ? leading : vectors, excess);
    }
    const { small, point } = search;
    const outcome = search.spansEverything ? solvedDirectly(loop.count + 1) : loop.outcome();
    if (outcome.converged && provesInfeasible(point)) throw infeasible(B.length);

    untie(small, point);
    const { details, notices } = assess(small, point, contrast);
    return {
      V: search.ritzVectors(allocateColumns(A.rows, rank)),
      values: toVariances(vectorOf(point.e.subarray(0, rank)), unit),
      multipliers: point.multipliers,
      details,
      ...(outcome.converged ? warn(outcome, ...notices) : outcome),
    };
  },
};

/** With several backgrounds and a tie, the dual's value may be out of reach of any one direction. */
function assess(
  { A, B, bound }: Problem,
  { U, value, rounding }: DualPoint,
  { unit }: Contrast,
): Pick<Directions, 'details' | 'notices'> {
  const [variance, ...loads] = [A, ...B].map((M) => restrict(M, U.col(0)).at(0));
  const [dualityGap, ...backgroundVariances] = toVariances(vectorOf([value - variance, ...loads]), unit);
  const notices: Notice[] = [];
  if (Math.max(...loads) > (1 + NOTICEABLE) * bound) {
    const worst = Math.max(...backgroundVariances).toPrecision(5);
    notices.push({
      code: 'INEXACT_CONTRAST',
      message: `No direction was found within every bound: a background has a variance of ${worst} along the first component, not 1.`,
    });
  } else if (value - variance > NOTICEABLE * value + 100 * rounding) {
    notices.push({
      code: 'INEXACT_CONTRAST',
      message: `The first component meets the bounds, but its variance may be up to ${dualityGap.toPrecision(2)} short of the best.`,
    });
  }
  return { details: { backgroundVariances: Float64Array.from(backgroundVariances), dualityGap }, notices };
}

function infeasible(backgrounds: number): LowRankError {
  return new LowRankError(
    'INFEASIBLE',
    `The problem is infeasible: no direction has a variance of at most 1 in ${backgrounds > 1 ? 'every' : 'the'} background. Set scale to "feature" or "average", or use cpca++.`,
  );
}
