// Coding every sample against each of several subsets of the samples, by whichever route their size allows.

import type { CallOptions } from '../../core/iteration.js';
import type { SparseMatrix } from '../../core/sparse-matrix.js';
import { indicesBelow } from '../../graph/graph.js';
import { type Dictionary, MAX_GRAM_ORDER } from '../../linalg/coding/dictionary.js';
import { dropoutCodes, type SlotBlock } from '../../linalg/coding/dropout.js';
import { omp } from '../../linalg/coding/omp.js';
import { gatherRows } from '../../linalg/dense/copy.js';
import { gram } from '../../linalg/dense/multiply.js';
import { keepBlock, trimmed } from '../../linalg/sparse/matrices.js';
import { allocate, scoped } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import { gramMemory } from '../samples.js';

export interface PursuitSettings extends Pick<CallOptions, 'onProgress'> {
  sparsity: number;
  tolerance: number;
  damping: number;
  persist: boolean;
  /** n × n: the codes that damping pulls towards. */
  prior?: SparseMatrix;
}

/** Every sample's code in every draw, in `sparsity` slots each. An unused slot has a value of 0. */
export class DrawnCodes {
  readonly atoms: Int32Array;
  readonly values: Float64Array;
  private readonly samples: number;
  private readonly draws: number;
  private readonly sparsity: number;

  constructor(samples: number, draws: number, sparsity: number) {
    this.atoms = new Int32Array(samples * draws * sparsity);
    this.values = new Float64Array(this.atoms.length);
    this.samples = samples;
    this.draws = draws;
    this.sparsity = sparsity;
  }

  firstSlot(sample: number, draw: number): number {
    return (sample * this.draws + draw) * this.sparsity;
  }

  /** The mean code, over all draws or over those that used each atom. It is packed into the slots, which it uses up. */
  average(over: 'draws' | 'uses'): SparseMatrix {
    const { atoms, values, samples: n, draws } = this;
    const [sums, uses] = [new Float64Array(n), new Int32Array(n)];
    const indptr = new Int32Array(n + 1);
    for (let i = 0, stored = 0; i < n; indptr[++i] = stored) {
      for (let slot = this.firstSlot(i, 0), end = this.firstSlot(i + 1, 0); slot < end; slot++) {
        if (values[slot] === 0) continue;
        const atom = atoms[slot];
        sums[atom] += values[slot];
        if (uses[atom]++ > 0) continue;
        let place = stored++;
        for (; place > indptr[i] && atoms[place - 1] > atom; place--) atoms[place] = atoms[place - 1];
        atoms[place] = atom;
      }
      for (let p = indptr[i]; p < stored; p++) {
        values[p] = sums[atoms[p]] / (over === 'draws' ? draws : uses[atoms[p]]);
        sums[atoms[p]] = uses[atoms[p]] = 0;
      }
    }
    return trimmed(indptr, atoms, values);
  }
}

/** The doubles that `codeOnDraws` works in: a Gram matrix, and its copy in singles. */
export function pursuitMemory(samples: number): number {
  return 1.5 * gramMemory(samples);
}

/** `samples` have length 1 or 0. Each draw lists the samples that it keeps as atoms, ascending. */
export function codeOnDraws(samples: Dictionary, draws: Int32Array[], settings: PursuitSettings): DrawnCodes {
  const { atoms: X, gram: G } = samples;
  const n = X.rows;
  const codes = new DrawnCodes(n, draws.length, settings.sparsity);
  const { onProgress, ...pursuit } = settings;
  if (!G) {
    for (const [t, draw] of draws.entries()) {
      const report: CallOptions['onProgress'] = (progress) =>
        onProgress?.({
          ...progress,
          completed: t * progress.total + progress.completed,
          total: draws.length * progress.total,
        });
      if (draw.length > 0) scoped(() => codeOnOneDraw(codes, t, X, draw, { ...pursuit, onProgress: report }));
    }
    return codes;
  }

  const excluded = indicesBelow(n);
  const merge = ({ atoms, values }: SlotBlock, first: number): void => {
    codes.atoms.set(atoms, codes.firstSlot(first, 0));
    codes.values.set(values, codes.firstSlot(first, 0));
  };
  const dictionary = { atoms: X, gram: G };
  dropoutCodes({ ...pursuit, dictionary, signals: X, correlations: G, excluded, draws }, merge, onProgress);
  return codes;
}

function codeOnOneDraw(codes: DrawnCodes, t: number, X: View, draw: Int32Array, settings: PursuitSettings): void {
  const atoms = draw.length === X.rows ? X : gatherRows(allocate(draw.length, X.cols), X, draw);
  const prior = settings.prior && keepBlock(settings.prior, indicesBelow(X.rows), draw);
  codeOnAtoms(codes, t, { X, top: 0, atoms, draw }, { ...settings, prior });
}

/**
 * Codes X, which holds the samples from number `top` on, as draw t of `codes`.
 * `atoms` are the samples that `draw` lists, and a prior has a column for each.
 */
export function codeOnAtoms(
  codes: DrawnCodes,
  t: number,
  { X, top, atoms, draw }: { X: View; top: number; atoms: View; draw: Int32Array },
  { onProgress, ...pursuit }: PursuitSettings,
): void {
  const { sparsity } = pursuit;
  const m = draw.length;
  const places = new Int32Array(X.rows).fill(-1);
  for (let p = 0; p < m; p++) if (draw[p] >= top && draw[p] < top + X.rows) places[draw[p] - top] = p;
  const problem = { ...pursuit, signals: X, excluded: places };

  if (m > MAX_GRAM_ORDER) {
    // Among so many atoms some have no prior, and those never raise the objective: `persist` makes no difference.
    const { indptr, indices, data } = omp({ ...problem, dictionary: { atoms } }, onProgress);
    for (let i = 0; i < X.rows; i++) {
      for (let p = indptr[i], slot = codes.firstSlot(i, t); p < indptr[i + 1]; p++, slot++) {
        codes.atoms[slot] = draw[indices[p]];
        codes.values[slot] = data[p];
      }
    }
    return;
  }
  const merge = ({ atoms: chosen, values }: SlotBlock, first: number): void => {
    for (let p = 0, i = first; p < values.length; i++) {
      for (let slot = codes.firstSlot(i, t), end = slot + sparsity; slot < end; slot++, p++) {
        if (values[p] === 0) continue;
        codes.atoms[slot] = draw[chosen[p]];
        codes.values[slot] = values[p];
      }
    }
  };
  const dictionary = { atoms, gram: gram(allocate(m, m), atoms) };
  dropoutCodes({ ...problem, dictionary, draws: [indicesBelow(m)] }, merge, onProgress);
}
