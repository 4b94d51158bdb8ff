// Aligned images as the rows of one matrix, for robust PCA. A row is an image's own samples, unless it has alpha.

import { LowRankError } from '../core/errors.js';
import { type Convergence, outcomeOf } from '../core/iteration.js';
import { type RobustPcaOptions, type RobustPcaResult, robustPca } from '../robust/robust-pca.js';
import { requireRoom } from '../wasm/arena.js';
import type { ImageSource } from './image.js';
import { checkSamples, coloursOf, type Raster, type Samples, samplesLike, storeSamples } from './raster.js';
import { holdsInfinity } from './video/kernels.js';

/** How the robust PCA of a stack ended. */
export interface StackFit extends Convergence {
  /** The rank of the part that the images share. */
  rank: number;
  /** The solver that produced it. */
  method: string;
}

/** With that part of each image: samples like its own. */
export type FittedStack = StackFit & { shared: Samples[] };

/** Pixels have three digits at most, so the default solver need not go on to seven. */
const TOLERANCE = 1e-4;

/** Of two images that disagree, nothing says which is right. */
const FEWEST = 3;
/** The data and its two parts. */
const LEAST_COPIES = 3;

export function requireSeveral({ length }: readonly unknown[], name: string): void {
  if (length >= FEWEST) return;
  throw new LowRankError(
    'INVALID_SHAPE',
    `${name} holds ${length}, but it takes at least ${FEWEST} to tell what they share. Twenty or more work well.`,
  );
}

/** An image's samples, none of which is infinite. */
export function rasterOf(source: ImageSource): Raster {
  const raster = source.raster();
  if (raster.data instanceof Float64Array && !holdsInfinity(raster.data)) return raster;
  checkSamples(
    raster,
    source.channels.map(({ name }) => name),
  );
  return raster;
}

export function rastersOf(sources: readonly ImageSource[], name: string): Raster[] {
  requireSeveral(sources, name);
  const [{ width, height, channels }] = sources;
  requireRoom(LEAST_COPIES * sources.length * channels.length * height * width);
  return sources.map(rasterOf);
}

export function fitStack(rasters: readonly Raster[], options: RobustPcaOptions): FittedStack {
  const automatic = (options.method ?? 'auto') === 'auto' && options.tolerance === undefined;
  const found = robustPca(rasters.map(coloursIn), automatic ? { ...options, tolerance: TOLERANCE } : options);
  const shared = rasters.map((raster, k) => {
    const colours = samplesLike(raster.data, found.lowRank.cols);
    storeSamples(colours, found.lowRank.row(k));
    return withAlphaOf(raster, colours);
  });
  return { shared, ...fitOf(found) };
}

export function fitOf(found: RobustPcaResult): StackFit {
  // Photographs never have a clear rank, and need none.
  const notices = found.notices.filter(({ code }) => code !== 'NO_CLEAR_RANK');
  return { rank: found.rank, method: found.method, ...outcomeOf({ ...found, notices }) };
}

/** A raster's samples without its alpha. */
export function coloursIn(raster: Raster): Samples {
  const [{ data, depth }, colours] = [raster, coloursOf(raster)];
  if (depth === colours) return data;
  const samples = samplesLike(data, (data.length / depth) * colours);
  for (let from = 0, to = 0; from < data.length; from += depth)
    for (let c = 0; c < colours; c++) samples[to++] = data[from + c];
  return samples;
}

/** The way back. */
export function withAlphaOf(raster: Raster, samples: Samples): Samples {
  const [{ data, depth }, colours] = [raster, coloursOf(raster)];
  if (depth === colours) return samples;
  const whole = samplesLike(data, data.length);
  whole.set(data);
  for (let from = 0, to = 0; to < data.length; to += depth)
    for (let c = 0; c < colours; c++) whole[to + c] = samples[from++];
  return whole;
}
