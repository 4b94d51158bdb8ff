// The factor model: offsets and a low-rank product, whose rank is doubled for as long as there are signs of more.
// On an exactly low-rank matrix the noise, and with it every penalty, goes to 0.

import { Iteration, type IterationOptions } from '../core/iteration.js';
import { warn } from '../core/notices.js';
import { Random } from '../core/random.js';
import type { Cells } from '../linalg/sparse/compressed.js';
import { scoped } from '../wasm/arena.js';
import { KnownCells } from './alternating.js';
import { spareCells } from './cells.js';
import { undecidedNotices } from './coverage.js';
import type { Fit } from './method.js';
import { Posterior } from './posterior.js';

/** The misfit at which a fit counts as exact. */
export const EXACT = 1e-9;
const FIRST_RANK = 8;
/** The rank may grow when a sweep moves the fit by less than this share of the misfit. */
const SLOWED = 0.15;
/** By default, the fit is final when a sweep moves it by less than this share of the misfit. */
const SETTLED = 0.01;
/** A growth is worth another if it leaves at most this share of the noise. */
const GAIN = 0.9;
/** More factors are likely if even the weakest is this certain, or if the residual has this much structure left. */
const SIGNS = { certainty: 0.2, structure: 1.5 };
/** The most of the noise that is put down to uncertain parameters: by a fair estimate, and by a bold one. */
const MOST_DOUBT = { fair: 0.9, bold: 0.4 };
/** From this much doubt on, the bold estimate is worth a try. */
const FEW_CELLS = 0.3;

export function fitFactors(cells: Cells, maxRank: number, options: IterationOptions, settled = SETTLED): Fit {
  const exactly = (fit: Fit): Fit => warn(fit, ...undecidedNotices(cells, fit.left.cols));
  return scoped(() => {
    const posterior = new Posterior(new KnownCells(cells), maxRank);
    const fair = settle(posterior, maxRank, MOST_DOUBT.fair, settled, options);
    if (fair.exact) return exactly(fair.fit);
    if (!fair.fit.converged || posterior.doubt < FEW_CELLS) return fair.fit;

    // With few cells to a parameter, uncertainty can pass for noise and hide the last factors of an exact fit.
    // A bold estimate finds them. It would overfit real noise, so it is kept only if it ends exact with cells to spare.
    let identifiable = posterior.rank;
    while (identifiable < maxRank && spareCells(cells, identifiable + 2) > 0) identifiable++;
    if (identifiable === posterior.rank) return fair.fit;
    const bold = settle(posterior, identifiable, MOST_DOUBT.bold, settled, options);
    return bold.exact ? exactly(bold.fit) : fair.fit;
  });
}

function settle(
  posterior: Posterior,
  maxRank: number,
  mostDoubt: number,
  settled: number,
  options: IterationOptions,
): { fit: Fit; exact: boolean } {
  const loop = new Iteration('factors', options, { tolerance: EXACT, maxIterations: 1000 });
  const random = new Random(options.seed);
  let grown = { rank: 0, noise: Number.POSITIVE_INFINITY };
  let [exact, done, move] = [false, false, 0];

  do {
    const step = posterior.sweep(mostDoubt);
    const { rank, noise, certainty } = posterior;
    move = step.move;
    exact = step.misfit <= loop.tolerance;
    done = exact || move <= settled * step.misfit;

    const slowed = loop.count === 0 || move <= SLOWED * step.misfit;
    if (exact || !slowed || rank === maxRank || noise > GAIN * grown.noise) continue;
    const crowded = loop.count === 0 || (rank >= grown.rank && certainty > SIGNS.certainty);
    if (crowded || posterior.known.structureLeft(random) > SIGNS.structure) {
      grown = { rank: Math.min(rank + Math.max(rank, FIRST_RANK), maxRank), noise };
      posterior.growTo(grown.rank, random);
      done = false;
    }
  } while (loop.continues(move, done && (exact || 'stalled')));

  return { fit: { method: 'factors', ...posterior.estimate(), ...loop.outcome() }, exact };
}
