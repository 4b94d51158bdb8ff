import { at, get, setIndex } from '../access';

/**
 * columns[i] ← the first column that holds the largest entry of row i, or −1 if none is above 0.
 *
 * chances  m×n, packed
 */
export function likeliestColumns(m: i32, n: i32, chances: usize, columns: usize): void {
  for (let i = 0; i < m; i++, chances = at(chances, n)) {
    let column = -1;
    let most: f64 = 0;
    for (let j = 0; j < n; j++) {
      if (!(get(chances, j) > most)) continue;
      most = get(chances, j);
      column = j;
    }
    setIndex(columns, i, column);
  }
}
