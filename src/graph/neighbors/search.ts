// The nearest neighbours among many points. A rough k-means divides them into cells, and a query is compared with the
// points of its nearest few: in singles, about each cell's centre, and at last in doubles. How many cells it takes
// is measured on the data, since that runs from three on a surface to most of them in pure noise.

import type { CallOptions } from '../../core/iteration.js';
import { Random } from '../../core/random.js';
import { gatherRows } from '../../linalg/dense/copy.js';
import { multiplySingles } from '../../linalg/narrow/multiply.js';
import { transposeLists } from '../../linalg/sparse/matrices.js';
import { runTask, type Task } from '../../linalg/tasks.js';
import { lloyd } from '../../stats/k-means/lloyd.js';
import { allocate, allocateIndices, allocateSingles, scoped } from '../../wasm/arena.js';
import type { Indices, View } from '../../wasm/view.js';
import { indicesBelow } from '../graph.js';
import { exactNeighbors } from './exact.js';
import { gatherAround, NearestLists, type Neighbors } from './kernels.js';

export interface SearchSettings extends CallOptions {
  /** Up to this many points, every pair is compared. */
  exactUpTo?: number;
  /** Visit no more cells than this, even if some neighbours are then missed. */
  mostVisits?: number;
}

/** The points, packed and of about unit spread, in their cells. */
export interface CellIndex {
  points: View;
  centres: View;
  /** Cell c holds `members` from `starts[c]` up to `starts[c + 1]`. */
  members: Indices;
  starts: Int32Array;
  /** How many cells a query visits. */
  visits: number;
}

interface Batches extends CellIndex {
  count: number;
  /** Absent if the points ask for their nearest others. */
  queries?: View;
  /** The queries, in the order in which they are taken. */
  order: Indices;
}

const EXACT_UP_TO = 4096;
/** A cell's points repay the gathering of a query from this many on. */
const LEAST_CELL = 128;
/** The cells need only be compact, so k-means is fitted briefly and on few points. */
const ROUGH = { restarts: 1, maxIterations: 3, pointsEach: 16 };
/** The share of some trial points' neighbours that the visits must reach, to be sure of 0.95 on the others. */
const [RECALL, TRIALS] = [0.975, 256];
/** Queries in a task's block, and in one product. */
const [BATCH, STRIP] = [8192, 128];

/** Divides points into cells, in the caller's scope, for searches of `count` neighbours. */
export function indexPoints(points: View, count: number, settings: SearchSettings = {}): CellIndex {
  const { exactUpTo = EXACT_UP_TO, mostVisits = Number.POSITIVE_INFINITY, seed } = settings;
  const { rows: n, cols: d } = points;
  const random = new Random(seed);
  const cells = Math.ceil(Math.min(Math.sqrt(n), n / LEAST_CELL));
  const [centres, members] = [allocate(cells, d), allocateIndices(n)];
  scoped(() => {
    const picks = random.sample(n, ROUGH.pointsEach * cells);
    const sample = gatherRows(allocate(picks.length, d), points, picks);
    centres.write(lloyd(sample, cells, { ...ROUGH, seed }).centres.read());
  });
  const homes = exactNeighbors({ atoms: centres }, 1, { queries: points }).indices;
  const { starts, owners } = transposeLists(homes, 1, cells);
  const index = { points, centres, members: members.write(owners), starts, visits: cells };
  if (n <= exactUpTo) return index;
  const needed = Math.min(visitsNeeded(index, homes, count, random), mostVisits);
  return { ...index, visits: Math.min(Math.max(needed, visitsToFill(starts, count + 1)), cells) };
}

/** The `count` nearest points of each packed query, or the nearest others of each point. There must be that many. */
export function searchCells(index: CellIndex, count: number, queries?: View, options: CallOptions = {}): Neighbors {
  return scoped(() => {
    const { rows } = queries ?? index.points;
    // Points of one cell visit the same cells, so a batch of them makes few and tall products.
    const order = queries ? allocateIndices(rows).write(indicesBelow(rows)) : index.members;
    const [indices, distances] = [new Int32Array(rows * count), new Float64Array(rows * count)];
    const merge = (found: Neighbors, block: number): void => {
      for (let q = 0; q * count < found.indices.length; q++) {
        const to = order.at(block * BATCH + q) * count;
        for (let p = 0; p < count; p++) {
          indices[to + p] = found.indices[q * count + p];
          distances[to + p] = found.distances[q * count + p];
        }
      }
    };
    runTask(neighborsTask, { ...index, count, queries, order }, Math.ceil(rows / BATCH), merge, options.onProgress);
    return { count, indices, distances };
  });
}

export const neighborsTask: Task<Batches, Neighbors> = {
  name: 'neighbors',
  run({ points, centres, members, starts, visits, count, queries, order }, block) {
    const Q = queries ?? points;
    const rows = order.slice(block * BATCH, Math.min((block + 1) * BATCH, order.length));
    const numbers = rows.read();
    const skips = queries ? allocateIndices(rows.length).write(numbers.map(() => -1)) : rows;
    const lists = new NearestLists(rows.length, count);
    const offer = (cell: number, visitors: Int32Array): void => {
      const inside = members.slice(starts[cell], starts[cell + 1]);
      const patch = gatherAround(points, inside, centres.row(cell));
      for (let top = 0; top < visitors.length; top += STRIP) {
        scoped(() => {
          const strip = visitors.subarray(top, top + STRIP);
          const picks = allocateIndices(strip.length);
          const asking = gatherAround(Q, picks.write(strip.map((q) => numbers[q])), centres.row(cell));
          const products = multiplySingles(allocateSingles(strip.length, inside.length), asking.rows, patch.rows.T, -2);
          lists.offerPatch(products, asking, picks.write(strip), patch, inside, skips);
        });
      }
    };

    const visitorsOf = visitorsByCell(centres, Q, rows, visits);
    for (let cell = 0; cell < centres.rows; cell++) {
      const visitors = visitorsOf(cell);
      if (visitors.length > 0 && starts[cell + 1] > starts[cell]) scoped(() => offer(cell, visitors));
    }
    return lists.measure(Q, rows, points).read();
  },
};

/** For each cell, the places in `rows` of the queries that visit it. */
function visitorsByCell(centres: View, Q: View, rows: Indices, visits: number): (cell: number) => Int32Array {
  if (visits >= centres.rows) {
    const all = indicesBelow(rows.length);
    return () => all;
  }
  const { indices } = scoped(() =>
    exactNeighbors({ atoms: centres }, visits, { queries: gatherRows(allocate(rows.length, Q.cols), Q, rows) }),
  );
  const { starts, owners } = transposeLists(indices, visits, centres.rows);
  return (cell) => owners.subarray(starts[cell], starts[cell + 1]);
}

/** Finds some points' true neighbours, and how far down their lists of cells those lie. */
function visitsNeeded(index: CellIndex, homes: Int32Array, count: number, random: Random): number {
  return scoped(() => {
    const { points, centres } = index;
    const picks = random.sample(points.rows, TRIALS);
    const queries = gatherRows(allocate(picks.length, points.cols), points, picks);
    const cells = exactNeighbors({ atoms: centres }, centres.rows, { queries }).indices;
    const depths = searchCells(index, count + 1, queries).indices.map((point, p) => {
      const top = Math.floor(p / (count + 1)) * centres.rows;
      return cells.indexOf(homes[point], top) - top + 1;
    });
    // Each trial point has found itself, at a depth of 1.
    return depths.sort()[picks.length + Math.floor(RECALL * picks.length * count)];
  });
}

/** Any this many cells hold `count` points. */
function visitsToFill(starts: Int32Array, count: number): number {
  const sizes = starts.subarray(1).map((end, cell) => end - starts[cell]);
  let [visits, held] = [0, 0];
  for (const size of sizes.sort()) if (held < count) [visits, held] = [visits + 1, held + size];
  return visits;
}
