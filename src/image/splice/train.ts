// Splicing localisation (Salloum and Kuo, 2019): cPCA++ with patches on the seams of splices as the target,
// and patches on authentic edges as the background.

import { LowRankError } from '../../core/errors.js';
import { type CallOptions, callRules } from '../../core/iteration.js';
import { type Noticed, noticed } from '../../core/notices.js';
import { checkOptions, count, type Rules, share } from '../../core/options.js';
import { scale } from '../../linalg/dense/entrywise.js';
import { multiply } from '../../linalg/dense/multiply.js';
import { dot } from '../../linalg/dense/reduce.js';
import { rowMeans } from '../../linalg/dense/rows.js';
import { fromMatrix } from '../../linalg/dense/transfer.js';
import { contrastivePcaFromMoments } from '../../reduce/contrastive-pca.js';
import { pcaFromMoments } from '../../reduce/pca.js';
import type { Moments } from '../../stats/covariance.js';
import { allocate, allocateVector, scoped } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import { whiteLevel } from '../white-level.js';
import { type SpliceDetector, spliceDetector } from './detector.js';
import { forEachExample, type Photograph, requireChannels, type SpliceExample } from './example.js';
import { PatchSet } from './patch-set.js';
import { PatchGrid } from './patches.js';

export interface SpliceOptions extends CallOptions {
  /** The number of filters. Default 30. */
  rank?: number;
  /** The side of a patch in pixels, from 2 to 32. Default 8. */
  patchSize?: number;
  /** As for `cpca++` in `contrastivePca`. Default: Ledoit and Wolf's estimate. */
  shrinkage?: number;
}

export interface TrainedSpliceDetector extends SpliceDetector, Noticed {
  /** How many patches of each kind the examples held. */
  patches: { spliced: number; authentic: number };
  shrinkage: number;
  /** From 0 to 1: how much the 50 leading principal axes of the two kinds coincide. Near 1, PCA cannot tell them apart. */
  overlap: number;
}

const DEFAULTS = { rank: 30, patchSize: 8 };
/** A patch lies on a seam if the pasted share of its pixels is in this range. */
const LEAST_PASTED = 0.3;
const MOST_PASTED = 0.7;
/** A patch with nothing pasted lies on an authentic edge if this share of its pixels do. */
const LEAST_EDGES = 0.1;
const OVERLAP_AXES = 50;

const rules: Rules<SpliceOptions> = {
  rank: count,
  patchSize: {
    expected: 'a whole number from 2 to 32',
    accepts: (x) => Number.isInteger(x) && (x as number) >= 2 && (x as number) <= 32,
  },
  shrinkage: share,
  ...callRules,
};

/**
 * Learns filters that respond to the seams of pasted regions, and not to a photograph's own edges.
 * What they give is a cue for unblended seams, not proof of forgery.
 *
 * @param examples - Images, each with a mask of what was pasted into it. They are read once, so a generator will do.
 * @throws If a mask does not match its image, or the examples hold too few patches on seams or on authentic edges.
 * @example
 * const pixels = (value) => Float64Array.from({ length: 3 * 32 * 32 }, (_, k) => value(Math.floor(k / 3) % 32, k));
 * const image = { width: 32, height: 32, data: pixels((x, k) => (x < 20 ? (k * k) % 97 : 50 * (k % 3))) };
 * const mask = { width: 32, height: 32, data: pixels((x) => Number(x >= 20)) };
 * trainSpliceDetector([{ image, mask }]).evidence(image).cols; // 32
 */
export function trainSpliceDetector(
  examples: Iterable<SpliceExample>,
  options: SpliceOptions = {},
): TrainedSpliceDetector {
  checkOptions(options, rules, 'trainSpliceDetector');
  const { patchSize = DEFAULTS.patchSize, seed, shrinkage, onProgress } = options;
  const [spliced, authentic] = [new PatchSet(), new PatchSet()];
  let channels = 0;
  forEachExample(examples, (photograph, mask, index) => {
    channels ||= photograph.planes.length;
    requireChannels(photograph, channels, 'a detector trained on examples[0]');
    checkFilterCount(options.rank, patchSize * patchSize * channels, 'a patch has only that many values');
    collectPatches(spliced, authentic, photograph, mask, patchSize);
    const total = Array.isArray(examples) ? examples.length : Number.POSITIVE_INFINITY;
    onProgress?.({ stage: 'patches', completed: index + 1, total });
  });

  const target = momentsOf(spliced, 'on a seam, with 30% to 70% of their pixels pasted');
  const background = momentsOf(authentic, 'on an authentic edge, outside the masks');
  checkFilterCount(options.rank, target.count, 'the seams hold only that many patches');
  const { rank = Math.min(DEFAULTS.rank, target.mean.length, target.count) } = options;
  const settings = { method: 'cpca++', scale: 'none', rank, seed, shrinkage } as const;
  const { components, values, details } = contrastivePcaFromMoments(target, [background], settings, authentic.tails());
  return {
    ...spliceDetector({ filters: components, values, patchSize, channels }),
    patches: { spliced: target.count, authentic: background.count },
    shrinkage: details.shrinkage as number,
    overlap: subspaceOverlap(target, background),
    ...noticed(
      channels === 1
        ? [
            {
              code: 'GREY_IMAGES',
              message: 'The images are grey, but the cue lies almost wholly in colour. Expect little.',
            },
          ]
        : [],
    ),
  };
}

function collectPatches(
  spliced: PatchSet,
  authentic: PatchSet,
  photograph: Photograph,
  mask: View,
  size: number,
): void {
  const { source, planes, pixels, unit, edges } = photograph;
  // The examples may differ in their range of pixels, and must weigh alike.
  scale(pixels, 1 / whiteLevel(planes, unit));
  const grid = new PatchGrid(source, size, Math.ceil(size / 4));
  const rows = Array.from({ length: grid.down }, (_, i) => i);
  const shares = (marks: View, j: number): Float64Array =>
    rowMeans(allocateVector(grid.down), grid.column(marks, j)).read();
  const length = size * size * planes.length;

  spliced.collect(length, (addSpliced) =>
    authentic.collect(length, (addAuthentic) => {
      for (let j = 0; j < grid.across; j++) {
        scoped(() => {
          const [patches, pasted, onEdges] = [grid.column(pixels, j), shares(mask, j), shares(edges, j)];
          addSpliced(
            patches,
            rows.filter((i) => pasted[i] >= LEAST_PASTED && pasted[i] <= MOST_PASTED),
          );
          addAuthentic(
            patches,
            rows.filter((i) => pasted[i] === 0 && onEdges[i] >= LEAST_EDGES),
          );
        });
      }
    }),
  );
}

function momentsOf({ moments }: PatchSet, where: string): Moments {
  if (moments?.scatter.some((value) => value !== 0)) return moments;
  throw new LowRankError(
    'INFEASIBLE',
    `Training needs two or more different patches ${where}, and the examples have fewer. Check the masks, or add examples.`,
  );
}

function checkFilterCount(rank: number | undefined, most: number, reason: string): void {
  if (rank === undefined || rank <= most) return;
  throw new LowRankError('INVALID_OPTION', `rank is ${rank}, but it can be at most ${most}: ${reason}.`);
}

/** ‖U·Vᵀ‖² / k, for the k leading principal axes U and V of two sets. */
function subspaceOverlap(first: Moments, second: Moments): number {
  const rank = Math.min(OVERLAP_AXES, first.mean.length, first.count - 1, second.count - 1);
  return scoped(() => {
    const [U, V] = [first, second].map((moments) => fromMatrix(pcaFromMoments(moments, { rank }).components));
    const cosines = multiply(allocate(rank, rank), U, V.T);
    return Math.min(dot(cosines, cosines) / rank, 1);
  });
}
