import type { Matrix } from '../../core/matrix.js';
import { checkOptions, count, finite, nonNegative, type Rule, share } from '../../core/options.js';
import { type ModelKind, type StoredModel, store } from '../../core/stored.js';
import { hadamard, zerosLike } from '../../linalg/dense/entrywise.js';
import { multiply } from '../../linalg/dense/multiply.js';
import { fromMatrix, toMatrix } from '../../linalg/dense/transfer.js';
import { relativePower } from '../../reduce/contrastive-model.js';
import { allocate, scoped } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import type { ImageLike } from '../image.js';
import { seamOf } from './edges.js';
import { forEachExample, loadPhotograph, type Photograph, requireChannels, type SpliceExample } from './example.js';
import { PatchGrid } from './patches.js';
import { meanScores, type SpliceScores, scoreEvidence } from './scores.js';

export interface SpliceFilters {
  /** rank × (patchSize² · channels): a filter of length 1 in each row, ordered by row, column and channel. */
  filters: Matrix;
  /** For each filter, the variance of its response on seams over that on authentic edges. */
  values: Float64Array;
  patchSize: number;
  /** 3 for colour, 1 for grey. */
  channels: number;
}

/** The means over the images, and the scores of each. */
export interface SpliceEvaluation extends SpliceScores {
  images: SpliceScores[];
}

export interface SpliceDetector extends SpliceFilters {
  format: 'splice-detector';
  /**
   * For each pixel, from 0 to 1, how much it looks like the seam of a splice beside the rest of this image.
   * It is not a probability: an authentic image has its highest values too.
   */
  evidence(image: ImageLike, options?: Pick<SpliceExample, 'edges'>): Matrix;
  /** Scores the evidence above `threshold` (default 0.1) against the pixels within 2 of each mask's boundary. */
  evaluate(examples: Iterable<SpliceExample>, options?: { threshold?: number }): SpliceEvaluation;
  /** The filters, for `loadModel`. */
  toJSON(): StoredModel<'splice-detector'>;
}

const THRESHOLD = 0.1;
/** A mask's form is checked as it is loaded. */
const aMask: Rule = { expected: 'a mask', accepts: (x) => typeof x === 'object' };

export function spliceDetector(data: SpliceFilters): SpliceDetector {
  return {
    format: 'splice-detector',
    ...data,
    evidence(image, options = {}) {
      checkOptions(options, { edges: aMask }, 'evidence');
      return scoped(() => toMatrix(evidenceMap(loadPhotograph(image, options.edges), data)));
    },
    evaluate(examples, options = {}) {
      checkOptions(options, { threshold: share }, 'evaluate');
      const images: SpliceScores[] = [];
      forEachExample(examples, (photograph, mask) => {
        images.push(scoreEvidence(evidenceMap(photograph, data).read(), seamOf(mask), options.threshold ?? THRESHOLD));
      });
      return { ...meanScores(images), images };
    },
    toJSON: () => store(storedSpliceDetector, { ...data }),
  };
}

/** Algorithm 2 of the paper, with the patches of one image as its batch. */
function evidenceMap(photograph: Photograph, { filters, patchSize, channels }: SpliceFilters): View {
  requireChannels(photograph, channels, 'the detector');
  const { source, pixels, edges } = photograph;
  const grid = new PatchGrid(source, patchSize, Math.ceil(patchSize / 2));
  if (grid.across === 0) return zerosLike(edges);

  const [F, responses] = [fromMatrix(filters), allocate(grid.across * grid.down, filters.rows)];
  for (let j = 0; j < grid.across; j++) {
    scoped(() => multiply(responses.rowRange(j * grid.down, (j + 1) * grid.down), grid.column(pixels, j), F.T));
  }
  const map = grid.average(relativePower(responses).reshape(grid.across, grid.down));
  return hadamard(map, map, edges);
}

export const storedSpliceDetector: ModelKind<'splice-detector', SpliceDetector> = {
  format: 'splice-detector',
  version: 1,
  read(fields) {
    const [patchSize, channels] = [fields.number('patchSize', count), fields.number('channels', [1, 3])];
    const filters = fields.matrix('filters', { cols: patchSize * patchSize * channels }, finite);
    fields.require(filters.rows >= 1, 'filters', 'one row or more');
    return spliceDetector({
      filters,
      values: fields.doubles('values', filters.rows, nonNegative),
      patchSize,
      channels,
    });
  },
};
