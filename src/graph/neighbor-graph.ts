import { LowRankError } from '../core/errors.js';
import { type CallOptions, callRules } from '../core/iteration.js';
import { checkOptions, count, type Rules } from '../core/options.js';
import type { SparseMatrix } from '../core/sparse-matrix.js';
import { scoped } from '../wasm/arena.js';
import { affinityOf, emptyGraph } from './affinity.js';
import { indexPoints, searchCells } from './neighbors/search.js';
import { gaussianWeights } from './neighbors/weights.js';
import { type RowsLike, readRows } from './space/rows.js';
import { pointsOf, type ScaleOption, scaleRule, surveyRows, usualMeasure } from './space/space.js';

export interface NeighborGraphOptions extends CallOptions, ScaleOption {
  /** How many nearest others each sample links to. Default 10, or all the others if there are fewer. */
  neighbors?: number;
}

const RULES: Rules<NeighborGraphOptions> = { neighbors: count, scale: scaleRule, ...callRules };

const NEIGHBORS = 10;
const EXACT_UP_TO = 20_000;

/**
 * Links each sample to its nearest others, for `spectralClustering` or `embed`. A link weighs exp(−4d²/r²), where r is
 * the distance to the last neighbour, and is averaged with its mirror. Up to 50 columns are compared by distance, and
 * more by angle in their 50 leading components. Above 20,000 samples it finds at least 95% of the neighbours.
 *
 * @param x - One sample per row: dense, sparse, or a table, whose categories count.
 * @returns n × n, symmetric, with nothing on the diagonal.
 * @throws If a cell is missing, or there are not more samples than `neighbors`.
 * @example
 * Array.from(neighborGraph([[0], [1], [10], [11]], { neighbors: 1 }).indices); // [1, 0, 3, 2]
 */
export function neighborGraph(x: RowsLike, options: NeighborGraphOptions = {}): SparseMatrix {
  checkOptions(options, RULES, 'neighborGraph');
  const rows = readRows(x, 'x');
  const { neighbors = Math.min(NEIGHBORS, rows.rows - 1) } = options;
  if (neighbors >= rows.rows) {
    throw new LowRankError(
      'INVALID_OPTION',
      `neighbors is ${neighbors}, but each row of x has only ${rows.rows - 1} others. Ask for fewer.`,
    );
  }
  const near = scoped(() => {
    const space = scoped(() => {
      const survey = surveyRows(rows, options);
      return survey.spaceFor(usualMeasure(survey, options));
    });
    // A matrix has no place for a notice, so holes are refused rather than filled in silence.
    const points = pointsOf({ ...space, filler: undefined }, rows);
    if (neighbors === 0) return undefined;
    const index = indexPoints(points, neighbors, { ...options, exactUpTo: EXACT_UP_TO });
    return searchCells(index, neighbors, undefined, options);
  });
  return near ? affinityOf(gaussianWeights(near, rows.rows)) : emptyGraph(1);
}
