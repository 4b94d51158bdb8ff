/**
 * The greatest total weight of a matching of rows to columns, by the Hungarian method with shortest augmenting paths.
 * It touches only the stored weights, so thousands of tiny clusters cost little.
 *
 * @param weights - For each row, its positive weights by column.
 */
export function heaviestMatching(weights: ReadonlyMap<number, number>[], columns: number): number {
  // Row i may stay unmatched by taking column `columns + i`, which is its own and weighs 0.
  const edges = weights.map((row, i) => new Map(row).set(columns + i, 0));
  const weight = (row: number, column: number): number => edges[row].get(column) as number;
  const price = new Float64Array(columns + edges.length);
  const owner = new Int32Array(price.length).fill(-1);
  const taken = new Int32Array(edges.length).fill(-1);

  for (let start = 0; start < edges.length; start++) {
    // Dijkstra's search for a free column. A column's distance is the profit given up to reach it.
    const frontier = new Map<number, number>();
    const settled = new Map<number, number>();
    const reachedFrom = new Map<number, number>();
    let [row, column, distance] = [start, -1, 0];
    while (row >= 0) {
      const base = column < 0 ? 0 : distance + weight(row, column) - price[column];
      for (const [next, gain] of edges[row]) {
        const through = base - gain + price[next];
        if (settled.has(next) || through >= (frontier.get(next) ?? Number.POSITIVE_INFINITY)) continue;
        frontier.set(next, through);
        reachedFrom.set(next, row);
      }
      distance = Number.POSITIVE_INFINITY;
      for (const [next, through] of frontier) {
        if (through < distance || (through === distance && owner[next] < 0)) [column, distance] = [next, through];
      }
      frontier.delete(column);
      settled.set(column, distance);
      row = owner[column];
    }
    for (const [passed, through] of settled) price[passed] += distance - through;
    while (column >= 0) {
      row = reachedFrom.get(column) as number;
      owner[column] = row;
      [taken[row], column] = [column, taken[row]];
    }
  }
  return taken.reduce((total, column, row) => total + weight(row, column), 0);
}
