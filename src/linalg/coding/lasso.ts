// The elastic net, solved exactly by an active set with fixed signs (Lawson and Hanson's scheme):
//
//   minimise ½‖x − c·atoms‖² + l1·‖c‖₁ + ½·l2·‖c‖².
//
// It runs on a small working set, which scans of all the atoms refresh (You, Li, Robinson and Vidal, 2016).
// With a Gram matrix a scan sums a few of its rows; without one, a block of signals shares a product with the atoms.

import type { CallOptions } from '../../core/iteration.js';
import { describePlaces, type Notice, type Noticed, noticed } from '../../core/notices.js';
import type { SparseMatrix } from '../../core/sparse-matrix.js';
import { allocate, allocateVector, scoped } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import { clone, copy, gatherRows } from '../dense/copy.js';
import { addScaled } from '../dense/entrywise.js';
import { gram } from '../dense/multiply.js';
import { maxAbs } from '../dense/reduce.js';
import { rowSquares } from '../dense/rows.js';
import type { Task } from '../tasks.js';
import { type Penalties, SignedSet } from './active-set.js';
import {
  type Code,
  type CodeBlock,
  type CodingProblem,
  codeInBlocks,
  packCodes,
  type Scanner,
  type Signal,
  scanTogether,
  signalsOfBlock,
} from './codes.js';
import { AtomRanking, type Dictionary } from './dictionary.js';

export interface LassoProblem extends CodingProblem, Penalties {
  /** Multiply both penalties by each signal's largest correlation: the l1 at which its code vanishes. */
  readonly relative?: boolean;
}

/** A violation below this share of the terms that cancel in it is rounding. */
const NOISE = 64 * Number.EPSILON;
/** A scan adds this many atoms to the working set, or as many as the code has if that is more. */
const NEWCOMERS = 30;
/** Scans of a Gram matrix are cheap, and fewer newcomers to each are faster. */
const GRAM_NEWCOMERS = 12;
/** Each scan lowers the objective, so only rounding could make a cycle. This cap ends one. */
const MAX_SCANS = 10_000;
/** A code whose terms are this many times its signal has lost the fit in the rounding of their products. */
const MOST_CANCELLING = 1e7;
/** Ridges that make nearly dependent atoms solvable, as shares of the longest atom's square. The first that does is taken. */
const STEADYING = [1e-12, 1e-9, 1e-6];

/** Codes, with a notice of the signals that could not be coded exactly. */
export type LassoCodes = SparseMatrix & Noticed;

interface LassoCode extends Code {
  cycled?: boolean;
}

export const lassoTask: Task<LassoProblem, CodeBlock> = {
  name: 'lasso',
  run(problem, block) {
    const signals = signalsOfBlock(problem, block);
    const ranking = new AtomRanking(problem.dictionary, 0, problem.dictionary.atoms.rows);
    const codes = solveAll(problem, ranking, signals, 0);
    const isSound = (code: LassoCode, { norm }: Signal): boolean =>
      !code.cycled && termsOf(code, ranking) <= MOST_CANCELLING * norm;
    const inexact = [...signals.keys()].filter((i) => !isSound(codes[i], signals[i]));
    for (const i of inexact) {
      const longest = maxAbs(rowSquares(allocateVector(ranking.weights.size), problem.dictionary.atoms));
      for (let k = 0; k < STEADYING.length && !isSound(codes[i], signals[i]); k++)
        [codes[i]] = scoped(() => solveAll(problem, ranking, [signals[i]], STEADYING[k] * longest));
    }
    return { ...packCodes(codes), inexact: inexact.map((i) => signals[i].index) };
  },
};

/** A row of codes per signal, a column per atom. For l1 = 0 use `ridge`, which shares one factorisation. */
export function lasso(problem: LassoProblem, onProgress?: CallOptions['onProgress']): LassoCodes {
  const rows: number[] = [];
  const codes = codeInBlocks(lassoTask, problem, onProgress, ({ inexact = [] }) => rows.push(...inexact));
  return Object.assign(codes, noticed(rows.length > 0 ? [inexactNotice(rows)] : []));
}

function solveAll(problem: LassoProblem, ranking: AtomRanking, signals: Signal[], ridge: number): LassoCode[] {
  const { atoms, gram } = problem.dictionary;
  const penalties = signals.map((signal) => penaltiesOf(problem, signal)).map(({ l1, l2 }) => ({ l1, l2: l2 + ridge }));
  if (gram) return signals.map((signal, i) => solveOnGram({ atoms, gram }, ranking, signal, penalties[i]));
  const sets = signals.map((signal, i) => new WorkingSet(atoms, ranking, signal, penalties[i]));
  scanTogether(sets, signals, atoms);
  return sets.map(({ code }) => code);
}

/** The lengths of a code's terms, added up. */
const termsOf = ({ support, values }: Code, { weights }: AtomRanking): number =>
  support.reduce((sum, atom, p) => sum + Math.abs(values[p]) / weights.at(atom), 0);

function penaltiesOf({ l1, l2, relative }: LassoProblem, signal: Signal): Penalties {
  if (!relative) return { l1, l2 };
  return scoped(() => {
    const allowed = clone(signal.correlations);
    if (signal.excluded >= 0) allowed.put(signal.excluded, 0);
    const peak = maxAbs(allowed);
    return { l1: l1 * peak, l2: l2 * peak };
  });
}

/**
 * One signal's code, from a `start` without zeros. The signal's correlations may be any linear term,
 * if its `norm` bounds their size. The ranking has room for every atom.
 */
export function solveOnGram(
  dictionary: Required<Dictionary>,
  ranking: AtomRanking,
  signal: Omit<Signal, 'values'>,
  penalties: Penalties,
  start: Code = { support: [], values: [] },
): LassoCode {
  return scoped(() => {
    const g = allocateVector(dictionary.gram.rows);
    const active = new SignedSet(dictionary, ranking, signal.correlations, penalties, start);
    for (let scan = 0; scan < MAX_SCANS; scan++) {
      active.mask(active.subtract(g, signal.correlations, dictionary.gram), signal.excluded);
      const floor = NOISE * active.cancelling(signal.norm);
      const violators = ranking.rank(g, penalties.l1, floor, Math.max(GRAM_NEWCOMERS, active.size >> 1));
      if (!active.admit(violators, floor)) return active.read(); // |g| ≤ l1 off the support: optimal
    }
    return { ...active.read(), cycled: true };
  });
}

class WorkingSet implements Scanner {
  code: LassoCode = { support: [], values: [] };
  private scans = 0;
  private readonly atoms: View;
  private readonly ranking: AtomRanking;
  private readonly signal: Signal;
  private readonly penalties: Penalties;

  constructor(atoms: View, ranking: AtomRanking, signal: Signal, penalties: Penalties) {
    this.atoms = atoms;
    this.ranking = ranking;
    this.signal = signal;
    this.penalties = penalties;
  }

  residual(out: View): void {
    copy(out, this.signal.values);
    for (const [p, atom] of this.code.support.entries()) addScaled(out, -this.code.values[p], this.atoms.row(atom));
  }

  step(g: View): boolean {
    const { code, ranking, signal } = this;
    const kept = code.support.length;
    for (const atom of signal.excluded < 0 ? code.support : [signal.excluded, ...code.support]) g.put(atom, 0);
    const terms = termsOf(code, ranking);
    const violators = ranking.rank(g, this.penalties.l1, NOISE * (signal.norm + terms), Math.max(NEWCOMERS, kept));
    if (violators === 0) return false;

    const members = [...code.support, ...ranking.picks.slice(0, violators).read()];
    const { support, values, cycled = ++this.scans > MAX_SCANS } = this.solveAmong(members);
    this.code = { support: support.map((member) => members[member]), values, cycled };
    return !cycled && support.some((member) => member >= kept);
  }

  private solveAmong(members: number[]): LassoCode {
    return scoped(() => {
      const size = members.length;
      const atoms = gatherRows(allocate(size, this.atoms.cols), this.atoms, members);
      const dictionary = { atoms, gram: gram(allocate(size, size), atoms) };
      const correlations = allocateVector(size).write(members.map((atom) => this.signal.correlations.at(atom)));
      const signal = { ...this.signal, correlations, excluded: -1 };
      const start = { support: this.code.support.map((_, p) => p), values: this.code.values };
      return solveOnGram(dictionary, new AtomRanking(dictionary, 0, size), signal, this.penalties, start);
    });
  }
}

function inexactNotice(rows: number[]): Notice {
  return {
    code: 'NOT_CONVERGED',
    message: `The atoms are too nearly dependent for so weak a penalty, so the codes of ${describePlaces({ rows })} are the best that a faint ridge gives.`,
    rows,
  };
}
