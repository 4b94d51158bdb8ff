// Stochastic sparse subspace clustering (Chen, Li and You, 2020). OMP alone links a sample to so few others that
// clusters fall apart, so its codes are averaged over random subsets of the atoms:
//
//   b_t ← argmin ‖x − b·X‖² + λ‖b − c‖²  over sparse b within subset t,    c ← the mean of the b_t.
//
// One pass from c = 0 is S3COMP. Further passes, which seek a consensus, are S3COMP-C.

import { LowRankError } from '../../core/errors.js';
import { type Convergence, Iteration, type IterationOptions, iterationRules } from '../../core/iteration.js';
import { count, flag, nonNegative } from '../../core/options.js';
import { Random } from '../../core/random.js';
import { findEntry } from '../../core/sparse-input.js';
import type { SparseMatrix } from '../../core/sparse-matrix.js';
import { indicesWhere } from '../../graph/graph.js';
import type { Dictionary } from '../../linalg/coding/dictionary.js';
import { clone } from '../../linalg/dense/copy.js';
import { addScaled } from '../../linalg/dense/entrywise.js';
import { norm } from '../../linalg/dense/reduce.js';
import { scoped } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import type { ClusterMethod } from '../method.js';
import { sampleDictionary } from '../samples.js';
import { codeOnDraws, type DrawnCodes, type PursuitSettings, pursuitMemory } from './draws.js';
import { type PursuitOptions, pursuitGraph, pursuitLimits, pursuitRules } from './ssc-omp.js';

export interface S3compOptions extends PursuitOptions, IterationOptions {
  method: 's3comp';
  /** The chance that a draw leaves a sample out. Default 0.4, or as much more as leaves 2,000 atoms. */
  dropout?: number;
  /** Instead of `dropout`: how many samples a draw keeps, on average. Time then grows in proportion to the samples. */
  atoms?: number;
  /** The number of random subsets. Default 15, falling to 4 between 270,000 samples and a million. */
  draws?: number;
  /** How strongly each code is pulled towards the mean of the last pass, or in the first pass towards 0. Default 0.01. */
  lambda?: number;
  /** The number of passes. Default 1; the paper's S3COMP-C takes 3 to 5. Running them all is not a failure. */
  maxIterations?: number;
  /** Stop sooner if a pass changes the coefficients by less than this share. Default 0.01. */
  tolerance?: number;
  /** Divide a summed coefficient by the number of `draws` (default), or by its `uses`: the paper's S3COMP*. */
  average?: 'draws' | 'uses';
  /** Where no kept atom helps, copy the largest coefficients of dropped ones from the last pass. Default false. */
  borrow?: boolean;
}

type Settings = Omit<S3compOptions, 'method' | 'clusters'>;

export const DEFAULT_LAMBDA = 0.01;
const DEFAULT_ATOMS = 2000;
/** The default number of draws falls so that there are about this many codes in all. */
const MOST_CODES = 4_000_000;

export const s3comp: ClusterMethod<S3compOptions> = {
  rules: {
    ...pursuitRules,
    ...iterationRules,
    dropout: { expected: 'a number from 0 to below 1', accepts: (x) => typeof x === 'number' && x >= 0 && x < 1 },
    atoms: count,
    draws: count,
    lambda: nonNegative,
    average: ['draws', 'uses'],
    borrow: flag,
  },
  unitRows: () => true,
  memory: (n, _, options) =>
    pursuitMemory(n) + 2 * n * planDraws(n, options).draws * pursuitLimits(n, options).sparsity,
  solve(X, options) {
    const { codes, ...outcome } = scoped(() => s3compCodes(sampleDictionary(X), options));
    return { ...pursuitGraph(codes, options), ...outcome, details: planDraws(X.rows, options) };
  },
};

/** `samples` have length 1 or 0. */
export function s3compCodes(samples: Dictionary, options: Settings): { codes: SparseMatrix } & Convergence {
  const { lambda = DEFAULT_LAMBDA, average = 'draws', borrow = false, onProgress } = options;
  const n = samples.atoms.rows;
  const draws = drawAtoms(n, planDraws(n, options), new Random(options.seed));
  const loop = new Iteration('s3comp', options, { tolerance: 0.01, maxIterations: 1 });

  let C: SparseMatrix | undefined;
  for (let going = true; going; ) {
    const settings = { ...pursuitLimits(n, options), damping: lambda, persist: !borrow, prior: C, onProgress };
    const codes = codeOnDraws(samples, draws, settings);
    if (borrow && C) borrowDropped(codes, samples.atoms, draws, C, settings);
    const next = codes.average(average);
    const change = C ? relativeChange(next, C) : 0;
    // The passes need not settle, so the last one is an end, not a failure.
    going = loop.continues(
      change,
      (C !== undefined && change <= loop.tolerance) || (loop.count + 1 >= loop.maxIterations && 'schedule'),
    );
    C = next;
  }
  return { codes: C as SparseMatrix, ...loop.outcome() };
}

export function planDraws(n: number, { dropout, atoms, draws }: Settings): { dropout: number; draws: number } {
  if (dropout !== undefined && atoms !== undefined) {
    throw new LowRankError('INVALID_OPTION', 'dropout and atoms both set the size of a draw. Give only one of them.');
  }
  return {
    dropout: dropout ?? (atoms ? Math.max(0, 1 - atoms / n) : Math.max(0.4, 1 - DEFAULT_ATOMS / n)),
    draws: draws ?? Math.max(4, Math.min(15, Math.floor(MOST_CODES / n))),
  };
}

export function drawAtoms(
  n: number,
  { dropout, draws }: { dropout: number; draws: number },
  random: Random,
): Int32Array[] {
  return Array.from({ length: draws }, () => indicesWhere(n, () => random.uniform() >= dropout));
}

/** Appendix B.3. A borrowed atom leaves the residual as it is, so once one is best, so are the next. */
function borrowDropped(
  codes: DrawnCodes,
  X: View,
  draws: Int32Array[],
  C: SparseMatrix,
  limits: PursuitSettings,
): void {
  for (const [t, draw] of draws.entries()) {
    const kept = new Set(draw);
    for (let i = 0; i < X.rows; i++) {
      const [start, end] = [codes.firstSlot(i, t), codes.firstSlot(i, t + 1)];
      if (codes.values[end - 1] !== 0) continue;
      let slot = start;
      const left = scoped(() => {
        const residual = clone(X.row(i));
        for (; codes.values[slot] !== 0; slot++) addScaled(residual, -codes.values[slot], X.row(codes.atoms[slot]));
        return norm(residual);
      });
      if (left <= limits.tolerance) continue;
      const entries = Array.from({ length: C.indptr[i + 1] - C.indptr[i] }, (_, p) => C.indptr[i] + p);
      const dropped = entries.filter((p) => !kept.has(C.indices[p]));
      for (const p of dropped.sort((a, b) => Math.abs(C.data[b]) - Math.abs(C.data[a])).slice(0, end - slot)) {
        codes.atoms[slot] = C.indices[p];
        codes.values[slot++] = C.data[p];
      }
    }
  }
}

/** ‖next − last‖ / ‖last‖, from ‖next‖² − 2⟨next, last⟩ + ‖last‖². */
function relativeChange(next: SparseMatrix, last: SparseMatrix): number {
  const before = last.data.reduce((sum, value) => sum + value * value, 0);
  let change = before;
  for (let i = 0; i < next.rows; i++) {
    for (let p = next.indptr[i]; p < next.indptr[i + 1]; p++) {
      const q = findEntry(last, i, next.indices[p]);
      change += next.data[p] * (next.data[p] - (q < 0 ? 0 : 2 * last.data[q]));
    }
  }
  return before > 0 ? Math.sqrt(Math.max(change, 0) / before) : 0;
}
