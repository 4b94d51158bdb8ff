// PCA and contrastive PCA, from the moments of each shard.

import { LowRankError } from '../../core/errors.js';
import { checkOptions } from '../../core/options.js';
import { dot, maxAbs } from '../../linalg/dense/reduce.js';
import { rowSquares } from '../../linalg/dense/rows.js';
import { load } from '../../linalg/dense/transfer.js';
import type { ContrastOptions, Tails } from '../../reduce/contrast.js';
import {
  type ContrastiveFit,
  type ContrastivePcaOptions,
  chooseMethod,
  contrastivePcaFromMoments,
} from '../../reduce/contrastive-pca.js';
import type { CpcaPlusOptions } from '../../reduce/cpca-plus.js';
import { type PcaOptions, pcaFromMoments, pcaRules } from '../../reduce/pca.js';
import type { PcaModel } from '../../reduce/pca-model.js';
import { type Moments, mergeMoments, sumMoments } from '../../stats/covariance.js';
import { applyStandardization, divisorsFor, type Standardization } from '../../stats/standardize.js';
import { allocateVector } from '../../wasm/arena.js';
import { type ShardedTable, tableTask } from '../table.js';

/** In a column smaller than this, the squares of the differences between cells can underflow. */
const TINY = 1e-130;

export const shardMomentsTask = tableTask('covariance', (source, _: null) => {
  const X = load(source);
  const moments = sumMoments(X);
  const lost = moments.mean.findIndex(
    (mean, j) => Math.abs(mean) < TINY && moments.scatter[j * X.cols + j] < TINY * TINY && maxAbs(X.col(j)) > 0,
  );
  if (lost < 0) return moments;
  throw new LowRankError('INVALID_ENTRY', `Column ${lost} is too small for its squares to be summed. Scale it up.`);
});

/** Σ‖z‖⁴ over the standardised rows z. */
export const tailsTask = tableTask('tails', (source, standardization: Standardization) => {
  const squares = rowSquares(allocateVector(source.rows), applyStandardization(load(source), standardization));
  return dot(squares, squares);
});

export async function pcaOfShards(table: ShardedTable, options: PcaOptions): Promise<PcaModel> {
  checkOptions(options, pcaRules, 'pca');
  return pcaFromMoments(await momentsOf(table), options);
}

export async function contrastOfShards(
  target: ShardedTable,
  backgrounds: ShardedTable[],
  options: ContrastivePcaOptions,
): Promise<ContrastiveFit> {
  const method = chooseMethod(options, backgrounds.length);
  const own = await momentsOf(target);
  const others: Moments[] = [];
  for (const background of backgrounds) others.push(await momentsOf(background.likewise(target)));
  const needsTails = method === 'cpca++' && (options as CpcaPlusOptions).shrinkage === undefined;
  const tails = needsTails ? await tailsOf(backgrounds[0], others[0], options) : undefined;
  return contrastivePcaFromMoments(own, others, options, tails);
}

async function momentsOf(table: ShardedTable): Promise<Moments> {
  let total: Moments | undefined;
  await table.map(shardMomentsTask, null, (part) => {
    total = total ? mergeMoments(total, part) : part;
  });
  return total as Moments;
}

/** Rows are scaled to a mean square length of 1, so that the mean of ‖z‖⁴ is the kurtosis, and cannot overflow. */
async function tailsOf(table: ShardedTable, moments: Moments, { scale = 'feature' }: ContrastOptions): Promise<Tails> {
  const { count, mean, meanRemainder, scatter } = moments;
  const deviations = mean.map((_, j) => Math.sqrt(scatter[j * mean.length + j] / count));
  const divisors = divisorsFor(deviations, mean, scale);
  const scaled = deviations.map((deviation, j) => deviation / divisors[j]);
  const length = Math.sqrt(scaled.reduce((sum, deviation) => sum + deviation * deviation, 0)) || 1;
  let fourthPowers = 0;
  await table.map(tailsTask, { mean, meanRemainder, divisors: divisors.map((divisor) => divisor * length) }, (sum) => {
    fourthPowers += sum;
  });
  return { samples: count, kurtosis: fourthPowers / count };
}
