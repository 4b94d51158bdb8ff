// Aligned images as the rows of one matrix, for robust PCA: each row holds an image's channels, one after another.

import { LowRankError } from '../core/errors.js';
import { type Convergence, outcomeOf } from '../core/iteration.js';
import { Matrix } from '../core/matrix.js';
import { loadWithMissing } from '../linalg/dense/transfer.js';
import { type RobustPcaOptions, robustPca } from '../robust/robust-pca.js';
import { requireRoom, scoped } from '../wasm/arena.js';
import type { ImageSource } from './image.js';

/** How the robust PCA of a stack ended. */
export interface StackFit extends Convergence {
  /** The rank of the part that the images share. */
  rank: number;
  /** The solver that produced it. */
  method: string;
}

/** Pixels have three digits at most, so the default solver need not go on to seven. */
const TOLERANCE = 1e-4;

/** Of two images that disagree, nothing says which is right. */
const FEWEST = 3;
/** Any solver holds the data and its two parts. */
const LEAST_COPIES = 3;

export function stackImages(sources: readonly ImageSource[], name: string): Matrix {
  if (sources.length < FEWEST) {
    throw new LowRankError(
      'INVALID_SHAPE',
      `${name} holds ${sources.length}, but it takes at least ${FEWEST} to tell what they share. Twenty or more work well.`,
    );
  }
  const [{ width, height, channels }] = sources;
  requireRoom(LEAST_COPIES * sources.length * channels.length * height * width);
  const stack = new Matrix(sources.length, channels.length * height * width);
  for (const [i, source] of sources.entries()) {
    for (const [c, channel] of source.channels.entries())
      scoped(() => stack.row(i).set(loadWithMissing(channel).read(), c * height * width));
  }
  return stack;
}

/** Copies of the channels in one row of a stack. */
export function channelsOf(stack: Matrix, row: number, { width, height, channels }: ImageSource): Float64Array[] {
  return channels.map((_, c) => stack.row(row).slice(c * height * width, (c + 1) * height * width));
}

/** The low-rank part of a stack. */
export function fitStack(stack: Matrix, options: RobustPcaOptions): StackFit & { lowRank: Matrix } {
  const automatic = (options.method ?? 'auto') === 'auto' && options.tolerance === undefined;
  const found = robustPca(stack, automatic ? { ...options, tolerance: TOLERANCE } : options);
  const { lowRank, rank, method } = found;
  // Photographs never have a clear rank, and need none.
  const notices = found.notices.filter(({ code }) => code !== 'NO_CLEAR_RANK');
  return { lowRank, rank, method, ...outcomeOf({ ...found, notices }) };
}
