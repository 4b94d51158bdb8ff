// Calls the library, on this thread or on a pool, with a progress bar.

import { availableParallelism } from 'node:os';
import type { Progress } from '../core/iteration.js';
import { isSparse } from '../core/sparse-input.js';
import { DataTable } from '../core/table/data-table.js';
import type { PixelImage } from '../image/image.js';
import type { EngineOf } from '../jobs/engine.js';
import type { Engine } from '../jobs/judge.js';
import { withTimeLeft } from '../jobs/time-left.js';
import { inspectSampleOperand } from '../linalg/sparse/operand.js';
import * as library from '../parallel/worker/library.js';
import { ProgressBar } from './progress.js';

/** The cells or pixels at which a call takes long enough to repay starting threads. Roughly: little is lost either way. */
const THREADS_FROM = {
  fitTable: 1e6,
  findOutliers: 1e6,
  fillHoles: 1e6,
  robustPca: 5e5,
  completeMatrix: 1e5,
  // Little of it is shared out, and a model can leave a pool only with its ratings fitted.
  fitRecommender: Number.POSITIVE_INFINITY,
  pca: 4e6,
  contrastivePca: 2e6,
  contrastiveViews: 1e6,
  subspaceClustering: 2e5,
  embed: 4e6,
  denoise: 1e5,
  inpaint: 1e5,
  separateBackground: 1e6,
  trainSpliceDetector: 4e6,
};

/** Their progress is even, and so tells the time left. */
const BY_PIXELS = ['denoise', 'inpaint'];

type Name = keyof typeof THREADS_FROM;
type Calls = Record<Name, (...args: unknown[]) => unknown>;

/** A model leaves its thread in its stored form, which for completion holds every known cell and has a largest size. */
const MOST_COMPLETED_ON_POOL = 2e7;

/** Any count gives the same bits, so threads beyond these would only take memory. */
const MOST_THREADS_PER_CORE = 4;

export function threadsFor(name: Name, size: number, asked?: number): number {
  if (name === 'completeMatrix' && size > MOST_COMPLETED_ON_POOL) return 1;
  const cores = availableParallelism();
  return Math.min(asked ?? (size < THREADS_FROM[name] ? 1 : cores), MOST_THREADS_PER_CORE * cores);
}

const ON_SAMPLES = [
  'pca',
  'contrastivePca',
  'contrastiveViews',
  'robustPca',
  'completeMatrix',
  'fillHoles',
  'subspaceClustering',
  'embed',
] as const;

/** Of some sets of samples, or lists of them. Products with a sparse one are not shared out, so it counts for nothing. */
function cellsOf(sets: readonly unknown[]): number {
  const sources = sets
    .flat()
    .map((set) =>
      set instanceof DataTable ? { rows: set.rows, cols: set.columns.length } : inspectSampleOperand(set, 'x'),
    );
  return sources.reduce((sum, source) => sum + (isSparse(source) ? 0 : source.rows * source.cols), 0);
}

export class Work {
  /** What the last call reported, for a chart of its convergence. */
  history: Progress[] = [];
  private readonly threads?: number;

  constructor({ threads }: { threads?: number }) {
    this.threads = threads;
  }

  /** The functions that a job on a table calls. */
  tables(): Engine {
    const cellsIn = ({ rows, columns }: DataTable): number => rows * columns.length;
    return {
      fitTable: (table, options) => this.run('fitTable', cellsIn(table), table, options),
      findOutliers: (table, options) => this.run('findOutliers', cellsIn(table), table, options),
      fillHoles: (table, options) => this.run('fillHoles', cellsIn(table), table, options),
    };
  }

  /** The functions that a job on samples calls. */
  samples(): EngineOf<(typeof ON_SAMPLES)[number]> {
    const run = this.run.bind(this) as (name: Name, size: number, ...args: unknown[]) => unknown;
    const calls = ON_SAMPLES.map((name) => [
      name,
      (...args: unknown[]) => run(name, cellsOf(args.slice(0, -1)), ...args),
    ]);
    return Object.fromEntries(calls);
  }

  /** The functions that a job on a picture calls. */
  pictures(): EngineOf<'denoise' | 'estimateNoise' | 'inpaint'> {
    const pixelsIn = (image: unknown): number => (image as PixelImage).width * (image as PixelImage).height;
    return {
      estimateNoise(image) {
        const bar = new ProgressBar();
        bar.showShare({ stage: 'measuring', completed: 0, total: 1 });
        try {
          return library.estimateNoise(image);
        } finally {
          bar.clear();
        }
      },
      denoise: (image, options) => this.run('denoise', pixelsIn(image), image, options),
      inpaint: (image, options) => this.run('inpaint', pixelsIn(image), image, options),
    };
  }

  /** @param size - The cells or pixels of the input. */
  async run<Called extends Name>(
    name: Called,
    size: number,
    ...args: Required<Parameters<(typeof library)[Called]>>
  ): Promise<ReturnType<(typeof library)[Called]>> {
    const threads = threadsFor(name, size, this.threads);
    const pool = threads > 1 ? (await import('../parallel/index.js')).createPool({ threads }) : undefined;
    const bar = new ProgressBar();
    this.history = [];
    const show = BY_PIXELS.includes(name) ? withTimeLeft((timed) => bar.showShare(timed)) : bar.show.bind(bar);
    const onProgress = (progress: Progress): void => {
      if (progress.residual !== undefined) this.history.push(progress);
      show(progress);
    };
    const given = args as unknown[];
    try {
      const call = ((pool ?? library) as Calls)[name];
      const result = await call(...given.slice(0, -1), { ...(given.at(-1) as object), onProgress });
      return result as ReturnType<(typeof library)[Called]>;
    } finally {
      bar.clear();
      pool?.close();
    }
  }
}
