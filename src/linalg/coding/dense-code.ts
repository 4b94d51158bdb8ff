// An elastic net whose code has many more entries than the atoms have features is solved among the features.
// The fit q = c·atoms fixes the code, c = soft(b − atoms·q, l1)/l2, and minimises the piecewise quadratic
//
//   φ(q) = ½‖q‖² + ½·l2·‖c‖²,
//
// on which Newton's method ends exactly, once a full step leaves the signs of c as they were.

import { allocate, allocateVector, scoped, vectorOf } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import { copy, gatherRows } from '../dense/copy.js';
import { addScaled, addToDiagonal, scale, zeros } from '../dense/entrywise.js';
import { gram, multiply } from '../dense/multiply.js';
import { dot } from '../dense/reduce.js';
import { cholesky, solveCholesky } from '../factor/cholesky.js';
import { softThreshold } from '../prox/threshold.js';
import type { Penalties } from './active-set.js';
import type { Code, Signal } from './codes.js';

/** Evaluations of φ. A handful is usual. */
const MAX_TRIALS = 60;

/**
 * Minimises ½c·(G + l2·I)·c − b·c + l1·‖c‖₁, where b is the signal's correlations. Rounding grows as 1/l2.
 * Returns undefined if the signs do not settle, as when an entry is 0 to rounding.
 */
export function solveAmongFeatures(
  atoms: View,
  { correlations, excluded }: Pick<Signal, 'correlations' | 'excluded'>,
  { l1, l2 }: Penalties,
  start: Code,
): Code | undefined {
  return scoped(() => {
    const d = atoms.cols;
    const [c, q, step, hessian] = [allocateVector(atoms.rows), zeros(1, d), allocateVector(d), allocate(d, d)];
    const gather = ({ support }: Code): View => gatherRows(allocate(support.length, d), atoms, support);
    const evaluate = (): number => {
      multiply(copy(c, correlations), q, atoms.T, -1, 1);
      if (excluded >= 0) c.put(excluded, 0);
      scale(softThreshold(c, c, l1), 1 / l2);
      return dot(q, q) + l2 * dot(c, c);
    };

    scoped(() => multiply(q, vectorOf(start.values), gather(start)));
    let phi = evaluate();
    let code = readCode(c);
    for (let trials = 0; trials < MAX_TRIALS; trials++) {
      scoped(() => {
        const used = gather(code);
        multiply(copy(step, q), vectorOf(code.values), used, l2, -l2); // −l2·∇φ
        cholesky(addToDiagonal(gram(hessian, used.T), l2)); // l2·∇²φ
        solveCholesky(step.T, hessian);
      });
      addScaled(q, 1, step);
      let next = evaluate();
      const [before, after] = [code, readCode(c)];
      if (haveSameSigns(before, after)) return after;

      let length = 1;
      for (; next >= phi && trials < MAX_TRIALS; trials++) {
        length /= 2;
        addScaled(q, -length, step);
        next = evaluate();
      }
      [phi, code] = [next, length === 1 ? after : readCode(c)];
    }
    return undefined;
  });
}

function haveSameSigns(a: Code, b: Code): boolean {
  if (a.support.length !== b.support.length) return false;
  return a.support.every((atom, p) => atom === b.support[p] && a.values[p] > 0 === b.values[p] > 0);
}

function readCode(c: View): Code {
  const entries = c.read();
  const code: Code = { support: [], values: [] };
  for (let atom = 0; atom < entries.length; atom++) {
    if (entries[atom] === 0) continue;
    code.support.push(atom);
    code.values.push(entries[atom]);
  }
  return code;
}
