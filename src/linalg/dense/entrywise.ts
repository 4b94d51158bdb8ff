// Entry by entry, on views of one shape and grain. The output comes first, may be one of the inputs, and is returned.

import { allocate, allocateLike } from '../../wasm/arena.js';
import { kernels } from '../../wasm/engine.js';
import type { View } from '../../wasm/view.js';
import { forEachRun } from './layout.js';

export function fill(out: View, value: number): View {
  forEachRun([out], (n, to) => kernels().fill(n, value, to));
  return out;
}

export function zeros(rows: number, cols: number): View {
  return fill(allocate(rows, cols), 0);
}

export function zerosLike(x: View): View {
  return fill(allocateLike(x), 0);
}

/** Ones on the diagonal, zeros elsewhere. */
export function setIdentity(out: View): View {
  return addToDiagonal(fill(out, 0), 1);
}

export function addToDiagonal(out: View, value: number): View {
  for (let i = 0; i < Math.min(out.rows, out.cols); i++) out.set(i, i, out.get(i, i) + value);
  return out;
}

/** Sets the entries below the diagonal to 0. Pass the transpose for those above. */
export function zeroBelowDiagonal(out: View): View {
  if (out.hasContiguousRows)
    for (let i = 1; i < out.rows; i++) kernels().fill(Math.min(i, out.cols), 0, out.row(i).address);
  else
    for (let j = 0; j < Math.min(out.cols, out.rows - 1); j++)
      kernels().fill(out.rows - j - 1, 0, out.block(j + 1, j, 1, 1).address);
  return out;
}

/** out ← a·x, or a·out */
export function scale(out: View, a: number, x: View = out): View {
  forEachRun([out, x], (n, to, from) => kernels().scale(n, a, from, to));
  return out;
}

/** out ← a·x + b·y, and + c·z if given, in one pass. */
export function combine(out: View, a: number, x: View, b: number, y: View, c = 0, z?: View): View {
  if (z) forEachRun([out, x, y, z], (n, to, px, py, pz) => kernels().combineThree(n, a, px, b, py, c, pz, to));
  else forEachRun([out, x, y], (n, to, px, py) => kernels().combineTwo(n, a, px, b, py, to));
  return out;
}

/** out ← x − y */
export function subtract(out: View, x: View, y: View): View {
  return combine(out, 1, x, -1, y);
}

/** out ← out + a·x */
export function addScaled(out: View, a: number, x: View): View {
  forEachRun([out, x], (n, to, from) => kernels().axpy(n, a, from, to));
  return out;
}

/** out ← x ∘ y */
export function hadamard(out: View, x: View, y: View): View {
  forEachRun([out, x, y], (n, to, px, py) => kernels().hadamard(n, px, py, to));
  return out;
}

/** out ← x, with 0 in its missing cells. */
export function zeroMissing(out: View, x: View): View {
  forEachRun([out, x], (n, to, from) => kernels().zeroMissing(n, from, to));
  return out;
}

/** v ← f(v), in JavaScript: for a vector of singular values or norms, never for a matrix inside a loop. */
export function mapVector(v: View, f: (value: number, index: number) => number): View {
  for (let k = 0; k < v.size; k++) v.put(k, f(v.at(k), k));
  return v;
}
