import type { CallOptions } from '../../core/iteration.js';
import type { SparseMatrix } from '../../core/sparse-matrix.js';
import { allocate, allocateColumns, allocateVector, scoped } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import { mapVector } from '../dense/entrywise.js';
import { multiply } from '../dense/multiply.js';
import { scaleRows } from '../dense/rows.js';
import { svd } from '../factor/svd.js';
import type { Task } from '../tasks.js';
import { type CodeBlock, type CodingProblem, codeInBlocks, packCodes, signalsOfBlock } from './codes.js';

/** Its atoms are the filtered ones of `ridge`, with which a signal's correlations are its code. */
export const ridgeTask: Task<CodingProblem, CodeBlock> = {
  name: 'ridge',
  run(problem, block) {
    const support = Array.from({ length: problem.dictionary.atoms.rows }, (_, atom) => atom);
    const signals = signalsOfBlock(problem, block);
    return packCodes(signals.map(({ correlations }) => ({ support, values: Array.from(correlations.read()) })));
  },
};

/** Minimises ½‖x − c·atoms‖² + ½·l2·‖c‖² for each signal: with atoms = U·diag(s)·Vᵀ, c = x·V·diag(s/(s² + l2))·Uᵀ. */
export function ridge(atoms: View, signals: View, l2: number, onProgress?: CallOptions['onProgress']): SparseMatrix {
  return scoped(() => {
    const k = atoms.tall.cols;
    const [U, s, V] = [allocateColumns(atoms.rows, k), allocateVector(k), allocateColumns(atoms.cols, k)];
    svd(atoms, s, U, V);
    const rounding = atoms.tall.rows * Number.EPSILON * s.at(0);
    mapVector(s, (value) => (value > rounding ? value / (value * value + l2) : 0));
    const filtered = multiply(allocate(atoms.rows, atoms.cols), U, scaleRows(V.T, s));
    return codeInBlocks(ridgeTask, { dictionary: { atoms: filtered }, signals }, onProgress);
  });
}
