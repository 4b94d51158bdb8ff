import { get, getIndex } from '../access';

/** Bytes in a row of a panel: 32 singles, which are eight vector registers and two cache lines. */
const PITCH: usize = 128;

/**
 * W ← W + AᵀA·V in singles, for panels of 32 columns. A row of A gathers its sum in registers and scatters it at once,
 * so A·V is never held and A is read once.
 *
 * indptr  m + 1 integers;  indices, data  the columns and values of A, as CSR
 * v, w    a packed row of 32 singles for each column of A; they do not overlap
 */
export function gramPanel(m: i32, indptr: usize, indices: usize, data: usize, v: usize, w: usize): void {
  for (let i = 0; i < m; i++) {
    const from = getIndex(indptr, i);
    const to = getIndex(indptr, i + 1);
    let s0 = f32x4.splat(0),
      s1 = s0,
      s2 = s0,
      s3 = s0,
      s4 = s0,
      s5 = s0,
      s6 = s0,
      s7 = s0;
    for (let k = from; k < to; k++) {
      const value = f32x4.splat(get(data, k) as f32);
      const row = v + PITCH * getIndex(indices, k);
      s0 = addSingles(s0, value, v128.load(row));
      s1 = addSingles(s1, value, v128.load(row, 16));
      s2 = addSingles(s2, value, v128.load(row, 32));
      s3 = addSingles(s3, value, v128.load(row, 48));
      s4 = addSingles(s4, value, v128.load(row, 64));
      s5 = addSingles(s5, value, v128.load(row, 80));
      s6 = addSingles(s6, value, v128.load(row, 96));
      s7 = addSingles(s7, value, v128.load(row, 112));
    }
    for (let k = from; k < to; k++) {
      const value = f32x4.splat(get(data, k) as f32);
      const row = w + PITCH * getIndex(indices, k);
      v128.store(row, addSingles(v128.load(row), value, s0));
      v128.store(row, addSingles(v128.load(row, 16), value, s1), 16);
      v128.store(row, addSingles(v128.load(row, 32), value, s2), 32);
      v128.store(row, addSingles(v128.load(row, 48), value, s3), 48);
      v128.store(row, addSingles(v128.load(row, 64), value, s4), 64);
      v128.store(row, addSingles(v128.load(row, 80), value, s5), 80);
      v128.store(row, addSingles(v128.load(row, 96), value, s6), 96);
      v128.store(row, addSingles(v128.load(row, 112), value, s7), 112);
    }
  }
}

function addSingles(sum: v128, x: v128, y: v128): v128 {
  return f32x4.add(sum, f32x4.mul(x, y));
}
