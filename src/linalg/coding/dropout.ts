// Damped OMP of samples on random subsets of themselves. All the subsets of one dictionary are tried on a sample before
// the next is taken up, because they choose much the same atoms, whose rows of the Gram matrix then stay in cache.

import type { CallOptions } from '../../core/iteration.js';
import type { SparseLike } from '../../core/sparse-input.js';
import { allocate, allocateIndices, allocateVector, scoped } from '../../wasm/arena.js';
import { kernels } from '../../wasm/engine.js';
import type { Indices } from '../../wasm/view.js';
import { packRows } from '../dense/copy.js';
import { fill } from '../dense/entrywise.js';
import { packedSize } from '../dense/layout.js';
import { multiply } from '../dense/multiply.js';
import { runTask, type Task } from '../tasks.js';
import type { CodingProblem } from './codes.js';
import type { Dictionary } from './dictionary.js';

/** Signals and atoms have length 1 or 0. */
export interface DropoutProblem extends CodingProblem {
  readonly dictionary: Required<Dictionary>;
  /** The atoms that each draw keeps. */
  readonly draws: Int32Array[];
  readonly sparsity: number;
  /** Stop once the residual is this short. */
  readonly tolerance: number;
  readonly damping: number;
  /** The codes that damping pulls towards: a row per signal, a column per atom. */
  readonly prior?: SparseLike;
  /** Whether to go on choosing atoms when none lowers the objective, as the paper does. */
  readonly persist: boolean;
}

/** `sparsity` slots for each draw of each signal. An unused slot has a value of 0. */
export interface SlotBlock {
  atoms: Int32Array;
  values: Float64Array;
}

/** What the search screens atoms with, in rows of `screenWidth`. */
interface Screen {
  /** The Gram matrix, as singles. */
  readonly roughGram: Indices;
  /** A row for each draw: OPEN where it keeps the atom, else 0. */
  readonly kept: Int32Array;
}

const SIGNALS_PER_BLOCK = 256;
/** As in search.ts. */
const OPEN = 0x7fff_ffff;

export const dropoutTask: Task<Omit<DropoutProblem, 'draws'> & Screen, SlotBlock> = {
  name: 'damped omp',
  run({ dictionary, signals, correlations, excluded, roughGram, kept, ...settings }, block) {
    const { sparsity, tolerance, damping, prior, persist } = settings;
    const { dampedPursuit, roundToSingles, screenWidth, searchScratch } = kernels();
    const { atoms, gram } = dictionary;
    const m = atoms.rows;
    const width = screenWidth(m);
    const draws = kept.length / width;
    const from = block * SIGNALS_PER_BLOCK;
    const to = Math.min(from + SIGNALS_PER_BLOCK, signals.rows);
    const first = correlations
      ? packRows(correlations.rowRange(from, to))
      : multiply(allocate(to - from, m), signals.rowRange(from, to), atoms.T);

    const starts = (i: number): number => (prior ? prior.indptr[i] - prior.indptr[from] : 0);
    const [priorAtoms, priorCode] = [allocateIndices(starts(to)), allocateVector(starts(to))];
    for (let q = 0; prior && q < priorAtoms.length; q++) {
      priorAtoms.put(q, prior.indices[prior.indptr[from] + q]);
      priorCode.put(q, prior.data[prior.indptr[from] + q]);
    }
    const states = allocateIndices(kept.length).write(kept);
    const support = allocateIndices(first.rows * draws * sparsity);
    const code = fill(allocateVector(support.length), 0);
    const scratch = allocateVector((sparsity * (sparsity + 3)) / 2 + searchScratch(m, sparsity));
    const roughFirst = allocateIndices(width);
    for (let i = from, slot = 0; i < to; i++) {
      const row = first.address + 8 * m * (i - from);
      roundToSingles(1, m, row, roughFirst.address);
      for (let draw = 0; draw < draws; draw++, slot += sparsity) {
        // biome-ignore format: the atoms, the prior, the settings, then the outcome
        dampedPursuit(
          m, row, gram.address, roughFirst.address, roughGram.address,
          states.address + 4 * width * draw, excluded?.[i] ?? -1,
          starts(i + 1) - starts(i), priorAtoms.address + 4 * starts(i), priorCode.address + 8 * starts(i),
          sparsity, damping, tolerance * tolerance, persist,
          support.address + 4 * slot, code.address + 8 * slot, scratch.address,
        );
      }
    }
    return { atoms: support.read(), values: code.read() };
  },
};

/** Hands `merge` the codes of each block of signals, with the number of its first signal. */
export function dropoutCodes(
  { draws, ...problem }: DropoutProblem,
  merge: (block: SlotBlock, firstSignal: number) => void,
  onProgress?: CallOptions['onProgress'],
): void {
  const { gram } = problem.dictionary;
  const width = kernels().screenWidth(gram.rows);
  const kept = new Int32Array(draws.length * width);
  for (const [t, draw] of draws.entries()) for (const atom of draw) kept[t * width + atom] = OPEN;
  scoped(() => {
    const roughGram = allocateIndices(gram.rows * width);
    packedSize(gram);
    kernels().roundToSingles(gram.rows, gram.cols, gram.address, roughGram.address);
    const blocks = Math.ceil(problem.signals.rows / SIGNALS_PER_BLOCK);
    const place = (codes: SlotBlock, block: number): void => merge(codes, block * SIGNALS_PER_BLOCK);
    runTask(dropoutTask, { ...problem, roughGram, kept }, blocks, place, onProgress);
  });
}
