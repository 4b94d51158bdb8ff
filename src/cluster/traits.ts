// What sets each cluster apart: the columns in which its mean is farthest from that of the other samples.

import { spreadIndices } from '../graph/graph.js';
import { ownersOf, type Rows } from '../graph/space/rows.js';

export interface ClusterTrait {
  /** The column's place among those that were used, from 0. */
  column: number;
  /** Its name, if the samples were a table. */
  name?: string;
  /** For a category: the level that is common in the cluster. `mean` and `others` are then shares. */
  level?: string;
  /** In the cluster. */
  mean: number;
  /** The mean of the other samples. */
  others: number;
  /** `mean` less `others`, in standard deviations of the column. */
  effect: number;
}

const LISTED = 5;
/** Cohen's (1988) bound for a small effect. */
const LEAST_EFFECT = 0.2;
/** Beyond this many cells, evenly spaced rows stand for the rest. */
const MOST_CELLS = 2e6;
const LEAST_ROWS_EACH = 100;

/** For each cluster, the strongest first. */
export function traitsOf(rows: Rows, labels: Int32Array, clusters: number): ClusterTrait[][] {
  const { cols, schema } = rows;
  const looked = Math.max(Math.ceil(MOST_CELLS / cols), LEAST_ROWS_EACH * clusters);
  const members = Array.from({ length: clusters }, (): number[] => []);
  for (const i of spreadIndices(rows.rows, looked)) members[labels[i]].push(i);
  const all = momentsOf(rows, members.flat());
  const [owners, levels] = [ownersOf(schema), schema.levels.flat()];

  return members.map((picks) => {
    const own = momentsOf(rows, picks);
    const traits: ClusterTrait[] = [];
    for (let j = 0; j < cols; j++) {
      const rest = all.counts[j] - own.counts[j];
      const difference = (own.means[j] - all.means[j]) * (all.counts[j] / rest);
      const effect = difference / Math.sqrt(all.squares[j] / all.counts[j]);
      const level = levels[j - schema.numbers];
      const strength = level === undefined ? Math.abs(effect) : effect;
      if (own.counts[j] === 0 || !Number.isFinite(effect) || strength < LEAST_EFFECT) continue;
      const name = schema.columns?.[owners[j]];
      const named = { ...(name !== undefined && { name }), ...(level !== undefined && { level }) };
      traits.push({ column: owners[j], ...named, mean: own.means[j], others: own.means[j] - difference, effect });
    }
    traits.sort((a, b) => Math.abs(b.effect) - Math.abs(a.effect));
    const listed: ClusterTrait[] = [];
    for (const trait of traits)
      if (listed.length < LISTED && listed.every(({ column }) => column !== trait.column)) listed.push(trait);
    return listed;
  });
}

/** Of the known cells in each column, by Welford's updates. */
function momentsOf(rows: Rows, picks: number[]): Record<'counts' | 'means' | 'squares', Float64Array> {
  const [row, counts, means, squares] = Array.from({ length: 4 }, () => new Float64Array(rows.cols));
  for (const i of picks) {
    rows.copyRow(i, row, 0);
    for (let j = 0; j < row.length; j++) {
      const step = row[j] - means[j];
      if (Number.isNaN(step)) continue;
      means[j] += step / ++counts[j];
      squares[j] += step * (row[j] - means[j]);
    }
  }
  return { counts, means, squares };
}
