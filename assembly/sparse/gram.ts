// The upper triangle of AᵀA for a CSR matrix A, a row at a time and in order, with no transpose of A.
// Each row of A has a cursor at its first entry not yet passed, and waits in a list under that entry's column.
//
// lists  integers: the first row in each column's list, or −1;  next, cursors  an integer for each row of A

import { addTo, get, getIndex, set, setIndex } from '../access';

/** Puts each of m rows in the list of its first column. The lists must be empty. */
export function startGramRows(m: i32, indptr: usize, indices: usize, lists: usize, next: usize, cursors: usize): void {
  for (let i = m - 1; i >= 0; i--) enlist(i, getIndex(indptr, i), indptr, indices, lists, next, cursors);
}

/** Adds entries j, j + 1, … of row j of AᵀA to those of `out`. Returns how many products that took. */
// biome-ignore format: one operand a line
export function addGramRow(
  j: i32, indptr: usize, indices: usize, data: usize,
  lists: usize, next: usize, cursors: usize,
  out: usize,
): f64 {
  let products: f64 = 0;
  for (let i = getIndex(lists, j); i >= 0; i = getIndex(next, i)) {
    const from = getIndex(cursors, i);
    const to = getIndex(indptr, i + 1);
    const weight = get(data, from);
    for (let k = from; k < to; k++) addTo(out, getIndex(indices, k), weight * get(data, k));
    products += to - from;
  }
  return products;
}

/** Sets to 0 the entries that `addGramRow` has just touched, and returns the sum of the squares that they held. */
// biome-ignore format: one operand a line
export function drainGramRow(
  j: i32, indptr: usize, indices: usize,
  lists: usize, next: usize, cursors: usize,
  out: usize,
): f64 {
  let squares: f64 = 0;
  for (let i = getIndex(lists, j); i >= 0; i = getIndex(next, i)) {
    for (let k = getIndex(cursors, i), to = getIndex(indptr, i + 1); k < to; k++) {
      const entry = get(out, getIndex(indices, k));
      squares += entry * entry;
      set(out, getIndex(indices, k), 0);
    }
  }
  return squares;
}

/** Moves the rows in list j on to their next entries. */
export function passGramRow(j: i32, indptr: usize, indices: usize, lists: usize, next: usize, cursors: usize): void {
  for (let i = getIndex(lists, j); i >= 0; ) {
    const following = getIndex(next, i);
    enlist(i, getIndex(cursors, i) + 1, indptr, indices, lists, next, cursors);
    i = following;
  }
}

function enlist(i: i32, cursor: i32, indptr: usize, indices: usize, lists: usize, next: usize, cursors: usize): void {
  if (cursor === getIndex(indptr, i + 1)) return;
  const column = getIndex(indices, cursor);
  setIndex(cursors, i, cursor);
  setIndex(next, i, getIndex(lists, column));
  setIndex(lists, column, i);
}
