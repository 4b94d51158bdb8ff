// The number of clusters, when it is not given. Real data seldom has just one, so a few are listed, with how clearly.

import { Random } from '../../core/random.js';
import type { SparseMatrix } from '../../core/sparse-matrix.js';
import { cutIntoPieces } from '../../graph/cut/fine.js';
import { linksBetween, mergePieces } from '../../graph/cut/merges.js';
import { SCREENING } from '../../graph/cut/spectral.js';
import { type ClusterCount, countsThatStandOut } from '../../graph/cut/tree.js';
import { transitionsOf } from '../../graph/cut/walk.js';
import { pickRows, type Rows } from '../../graph/space/rows.js';
import { loadFilled, type Measure, type ScaleOption, type Survey, usualMeasure } from '../../graph/space/space.js';
import { leadingSpectrum } from '../../graph/spectrum.js';
import { toUnitRows } from '../../linalg/dense/lengths.js';
import { scoped } from '../../wasm/arena.js';
import type { Grouping } from '../grouping.js';
import type { ClusterOptions } from '../method.js';
import { linkNeighbors } from './by-neighbors.js';
import { MOST_SAMPLES } from './by-subspaces.js';
import { FEW_FEATURES, ridgeCandidate } from './candidates.js';
import { countExactSubspaces } from './exact-subspaces.js';

/** The largest count that is looked at, if there are this many rows to each. */
const PIECES = { most: 60, rowsEach: 5, least: 4 };
/** The estimate is made on this many rows at most. */
const MOST_ROWS = 10_000;
/** The graph is built as for this many clusters, which leaves few rows few neighbours. */
const ASSUMED = 4;
/** A count is faint below the first clarity, and clear from the second on. */
const [FAINT, CLEAR] = [2, 5];
/** That of a count which nothing leaves in doubt. */
const CERTAIN = 1000;

/** Best first, and at least one. */
export function estimateCount(
  all: Rows,
  survey: Survey,
  mayBeSubspaces: boolean,
  options: ClusterOptions & ScaleOption,
): ClusterCount[] {
  const { seed } = options;
  const some = (most: number): Rows => (all.rows > most ? pickRows(all, new Random(seed).sample(all.rows, most)) : all);
  const open = mayBeSubspaces && !survey.stepped;
  const exact = open && countExactSubspaces(some(MOST_SAMPLES), survey, undefined, seed);
  if (exact) return [{ clusters: exact, clarity: CERTAIN }];

  const byNeighbors = (measure: Measure): ClusterCount[] =>
    scoped(() => countsIn(linkNeighbors(survey.spaceFor(measure), some(MOST_ROWS), ASSUMED, options).W, seed));
  const clarityOf = (counts: ClusterCount[]): number => counts[0]?.clarity ?? 0;
  let best = byNeighbors(usualMeasure(survey, options));
  if (survey.unlike && !survey.stepped && !options.scale && clarityOf(best) < CLEAR) {
    const counts = byNeighbors('as given');
    if (clarityOf(counts) > CLEAR) best = counts;
  }
  // In few columns the L2-graph breaks any cloud into wedges, so it is asked only if the neighbours show nothing.
  const unsettled = all.cols > 2 && clarityOf(best) < (all.cols > FEW_FEATURES ? CLEAR : FAINT);
  if (open && !survey.unlike && unsettled && all.rows > PIECES.least) {
    const { W, tight } = scoped(() =>
      ridgeCandidate(toUnitRows(loadFilled(some(MOST_SAMPLES / 2), survey.filler)), seed),
    );
    const counts = countsIn(W, seed);
    // On faces, neighbours count the lights, however clearly.
    if (clarityOf(counts) > Math.max(FAINT, tight && survey.wide ? 0 : clarityOf(best))) best = counts;
  }
  return best.length > 0 ? best : [{ clusters: 1, clarity: 1 }];
}

/** Puts the counts in the tree, and says how far to trust them. */
export function withEstimate(found: Grouping, counts: ClusterCount[]): Grouping {
  const [{ clarity }, ...others] = counts;
  const verdict =
    clarity >= CLEAR ? 'It stands out clearly.' : 'It does not stand out clearly, so give clusters if you know it.';
  const rivals =
    others.length > 0 ? ` Other counts worth a look: ${others.map(({ clusters }) => clusters).join(', ')}.` : '';
  const message = `The number of clusters, ${found.clusters}, is an estimate. ${verdict}${rivals}`;
  return {
    ...found,
    tree: { ...found.tree, counts },
    notices: [...found.notices, { code: 'ESTIMATED_CLUSTERS', message, value: found.clusters }],
  };
}

function countsIn(W: SparseMatrix, seed?: number): ClusterCount[] {
  const count = Math.min(W.rows, PIECES.most, Math.max(PIECES.least, Math.floor(W.rows / PIECES.rowsEach)));
  return scoped(() => {
    const spectrum = leadingSpectrum(W, count, { seed, tolerance: SCREENING });
    const { cuts } = mergePieces(linksBetween(W, cutIntoPieces(transitionsOf(W), spectrum, count, seed), count));
    // The last merges undo what k-means did by chance.
    return countsThatStandOut(cuts.subarray(0, Math.max(PIECES.least, Math.ceil(0.75 * count))), spectrum.values);
  });
}
