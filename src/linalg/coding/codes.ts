// Signals are coded in fixed blocks, and the blocks' codes merged into CSR in order.

import type { CallOptions } from '../../core/iteration.js';
import { SparseMatrix } from '../../core/sparse-matrix.js';
import { allocate, allocateVector, scoped } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import { copy, packRows } from '../dense/copy.js';
import { multiply } from '../dense/multiply.js';
import { rowNorms } from '../dense/rows.js';
import { multiplyMultiples } from '../narrow/multiples.js';
import { runTask, type Task } from '../tasks.js';
import type { Dictionary } from './dictionary.js';

/** Signal i ≈ (row i of the codes)·atoms. All entries are normalised: far from overflow and underflow. */
export interface CodingProblem {
  readonly dictionary: Dictionary;
  /** A signal per row. */
  readonly signals: View;
  /** signals·atomsᵀ, if it is at hand. When samples code each other, it is the Gram matrix. */
  readonly correlations?: View;
  /** For each signal, an atom that it may not use, such as itself; −1 for none. */
  readonly excluded?: Int32Array;
}

/** One signal's coefficients, in any order. */
export interface Code {
  support: number[];
  values: number[];
}

/** The rows of CSR for one block. */
export interface CodeBlock {
  lengths: Int32Array;
  indices: Int32Array;
  data: Float64Array;
  /** The signals whose codes are not the exact minimum. */
  inexact?: number[];
}

/** One signal of a block, with what every solver asks about it. Its views are contiguous and read-only. */
export interface Signal {
  index: number;
  values: View;
  norm: number;
  correlations: View;
  excluded: number;
}

/** A solver that advances by looking at how its residual correlates with the atoms. */
export interface Scanner {
  residual(out: View): void;
  /** Takes one step, and returns whether it wants another. It may overwrite `correlations`. */
  step(correlations: View): boolean;
}

/** Enough signals to repay packing the atoms for GEMM, within about 16 MiB of correlations where possible. */
function signalsPerBlock({ dictionary }: CodingProblem): number {
  return Math.max(32, Math.min(256, 32 * Math.floor(65_536 / dictionary.atoms.rows)));
}

export function codeInBlocks<Problem extends CodingProblem>(
  task: Task<Problem, CodeBlock>,
  problem: Problem,
  onProgress?: CallOptions['onProgress'],
  inspect?: (block: CodeBlock) => void,
): SparseMatrix {
  const { rows } = problem.signals;
  const blocks: CodeBlock[] = [];
  runTask(task, problem, Math.ceil(rows / signalsPerBlock(problem)), (block) => blocks.push(block), onProgress);

  const stored = blocks.reduce((sum, block) => sum + block.data.length, 0);
  const [indptr, indices, data] = [new Int32Array(rows + 1), new Int32Array(stored), new Float64Array(stored)];
  let row = 0;
  for (const block of blocks) {
    inspect?.(block);
    indices.set(block.indices, indptr[row]);
    data.set(block.data, indptr[row]);
    for (let i = 0; i < block.lengths.length; i++, row++) indptr[row + 1] = indptr[row] + block.lengths[i];
  }
  return new SparseMatrix(rows, problem.dictionary.atoms.rows, indptr, indices, data);
}

export function signalsOfBlock(problem: CodingProblem, block: number): Signal[] {
  const { atoms } = problem.dictionary;
  const from = block * signalsPerBlock(problem);
  const to = Math.min(from + signalsPerBlock(problem), problem.signals.rows);
  const X = packRows(problem.signals.rowRange(from, to));
  const given = problem.correlations?.rowRange(from, to);
  const correlations = given ? packRows(given) : correlate(X, atoms);
  const norms = rowNorms(allocateVector(X.rows), X);
  return Array.from({ length: X.rows }, (_, i) => ({
    index: from + i,
    values: X.row(i),
    norm: norms.at(i),
    correlations: correlations.row(i),
    excluded: problem.excluded?.[from + i] ?? -1,
  }));
}

function correlate(X: View, atoms: View): View {
  const out = allocate(X.rows, atoms.rows);
  return multiplyMultiples(out, X, atoms) ? out : multiply(out, X, atoms.T);
}

/** The route without a Gram matrix: the unfinished solvers of a block share one product with the atoms at each step. */
export function scanTogether(scanners: Scanner[], signals: Signal[], atoms: View): void {
  const residuals = allocate(scanners.length, atoms.cols);
  const correlations = allocate(scanners.length, atoms.rows);
  const initial = (i: number): View => copy(correlations.row(i), signals[i].correlations);
  let running = scanners.filter((scanner, i) => scanner.step(initial(i)));
  while (running.length > 0) {
    for (const [i, scanner] of running.entries()) scoped(() => scanner.residual(residuals.row(i)));
    multiply(correlations.rowRange(0, running.length), residuals.rowRange(0, running.length), atoms.T);
    running = running.filter((scanner, i) => scanner.step(correlations.row(i)));
  }
}

/** Sorts each code by atom, and leaves out its zeros. */
export function packCodes(codes: Code[]): CodeBlock {
  const lengths = new Int32Array(codes.length);
  const indices: number[] = [];
  const data: number[] = [];
  for (const [i, { support, values }] of codes.entries()) {
    const start = data.length;
    for (let p = 0; p < support.length; p++) {
      if (values[p] === 0) continue;
      let place = data.length;
      for (; place > start && indices[place - 1] > support[p]; place--) {
        indices[place] = indices[place - 1];
        data[place] = data[place - 1];
      }
      indices[place] = support[p];
      data[place] = values[p];
    }
    lengths[i] = data.length - start;
  }
  return { lengths, indices: new Int32Array(indices), data: new Float64Array(data) };
}
