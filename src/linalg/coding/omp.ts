// Orthogonal matching pursuit with Cholesky updates, and its damped form (Chen, Li and You, 2020), which greedily
//
//   minimises ‖x − b·atoms‖² + damping·‖b − prior‖²  over codes b with at most `sparsity` entries.

import type { CallOptions } from '../../core/iteration.js';
import type { SparseLike } from '../../core/sparse-input.js';
import type { SparseMatrix } from '../../core/sparse-matrix.js';
import { allocateVector, scoped } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import { norm } from '../dense/reduce.js';
import type { Task } from '../tasks.js';
import { ActiveSet } from './active-set.js';
import {
  type CodeBlock,
  type CodingProblem,
  codeInBlocks,
  packCodes,
  type Scanner,
  type Signal,
  scanTogether,
  signalsOfBlock,
} from './codes.js';
import { AtomRanking } from './dictionary.js';

export interface OmpProblem extends CodingProblem {
  readonly sparsity: number;
  /** Stop once the residual is this share of the signal's length. Default 0. */
  readonly tolerance?: number;
  readonly damping?: number;
  /** The codes that damping pulls towards: a row per signal, a column per atom. Default 0. */
  readonly prior?: SparseLike;
}

/** A correlation below this share of the signal's length is rounding: the residual is zero, or out of the atoms' reach. */
const NOISE = 256 * Number.EPSILON;
/** A squared residual is found as a difference, which says nothing below this share of the squared signal. */
const CANCELLED = 256 * Number.EPSILON;

export const ompTask: Task<OmpProblem, CodeBlock> = {
  name: 'omp',
  run(problem, block) {
    const { atoms, gram } = problem.dictionary;
    const signals = signalsOfBlock(problem, block);
    const ranking = new AtomRanking(problem.dictionary, problem.damping);
    if (!gram) {
      const pursuits = signals.map((signal) => new Pursuit(problem, signal, ranking));
      scanTogether(pursuits, signals, atoms);
      return packCodes(pursuits.map(({ active }) => active.read()));
    }
    const correlations = allocateVector(atoms.rows);
    return packCodes(
      signals.map((signal) =>
        scoped(() => {
          const pursuit = new Pursuit(problem, signal, ranking);
          while (pursuit.step(pursuit.active.subtract(correlations, signal.correlations, gram)));
          return pursuit.active.read();
        }),
      ),
    );
  },
};

/** A row of codes per signal, a column per atom. */
export function omp(problem: OmpProblem, onProgress?: CallOptions['onProgress']): SparseMatrix {
  return codeInBlocks(ompTask, problem, onProgress);
}

class Pursuit implements Scanner {
  readonly active: ActiveSet;
  private readonly problem: OmpProblem;
  private readonly signal: Signal;
  private readonly ranking: AtomRanking;

  constructor(problem: OmpProblem, signal: Signal, ranking: AtomRanking) {
    this.active = new ActiveSet(problem.dictionary, problem.damping ?? 0);
    this.problem = problem;
    this.signal = signal;
    this.ranking = ranking;
  }

  residual(out: View): void {
    this.active.subtract(out, this.signal.values, this.problem.dictionary.atoms);
  }

  step(correlations: View): boolean {
    const { active, signal } = this;
    if (this.isCloseEnough(correlations)) return false;
    const { atom, pull } = this.choose(correlations);
    if (atom < 0) return false;
    if (!active.add(atom, signal.correlations.at(atom) + pull)) {
      active.remove(active.size - 1);
      return false;
    }
    active.solve(active.code); // b_S ← (G_SS + damping·I)⁻¹(atoms_S·x + damping·prior_S)
    return active.size < this.problem.sparsity;
  }

  /** For the residual q = x − b·atoms, ‖q‖² = ‖x‖² − b·(atoms·x + atoms·q). */
  private isCloseEnough(correlations: View): boolean {
    const { active, signal } = this;
    const { tolerance = 0 } = this.problem;
    if (tolerance === 0) return false;
    const whole = signal.norm * signal.norm;
    let left = whole;
    for (let p = 0; p < active.size; p++) {
      const atom = active.support.at(p);
      left -= active.code.at(p) * (signal.correlations.at(atom) + correlations.at(atom));
    }
    if (tolerance * tolerance > CANCELLED || left > CANCELLED * whole) return left <= tolerance * tolerance * whole;
    return scoped(() => {
      const q = allocateVector(signal.values.size);
      this.residual(q);
      return norm(q) <= tolerance * signal.norm;
    });
  }

  /** The atom that lowers the objective most by itself, or −1, and damping times its prior coefficient. */
  private choose(correlations: View): { atom: number; pull: number } {
    const { active, ranking, signal } = this;
    const { prior, damping = 0 } = this.problem;
    const best = { atom: -1, pull: 0 };
    let bar = NOISE * signal.norm;
    active.mask(correlations, signal.excluded);

    // With a prior coefficient c, an atom gains (g + damping·c)²·weight² − damping·c². The ranking knows only c = 0.
    for (let k = prior?.indptr[signal.index] ?? 0; prior && k < prior.indptr[signal.index + 1]; k++) {
      const atom = prior.indices[k];
      if (atom === signal.excluded || active.has(atom)) continue;
      const pull = damping * prior.data[k];
      const reach = (correlations.at(atom) + pull) * ranking.weights.at(atom);
      const score = Math.sqrt(Math.max(reach * reach - pull * prior.data[k], 0));
      if (score > bar) [bar, best.atom, best.pull] = [score, atom, pull];
      correlations.put(atom, 0);
    }
    return ranking.rank(correlations, 0, bar) > 0 ? { atom: ranking.picks.at(0), pull: 0 } : best;
  }
}
