// The default route for a whole clip. Its pixels share few courses in time, and a sample of them shows which. So robust
// PCA runs on the sample alone, L = U·diag(s)·Vᵀ, and each pixel x then solves its own part of the same problem:
//
//   minimise ½ Σ cₖ² / sₖ + λ‖x − U·c‖₁
//
// That goes a band of pixels at a time, so the clip is never held in doubles.

import { Iteration } from '../../core/iteration.js';
import { Matrix } from '../../core/matrix.js';
import { Random } from '../../core/random.js';
import { clone } from '../../linalg/dense/copy.js';
import { scale, zerosLike } from '../../linalg/dense/entrywise.js';
import { multiply } from '../../linalg/dense/multiply.js';
import { maxAbs, quantile } from '../../linalg/dense/reduce.js';
import { scaleRows } from '../../linalg/dense/rows.js';
import { fromMatrix, safeUnit } from '../../linalg/dense/transfer.js';
import { splitByMultipliers } from '../../linalg/prox/multipliers.js';
import { type RobustPcaOptions, robustPca } from '../../robust/robust-pca.js';
import { allocate, scoped, vectorOf } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import { type Raster, type Samples, samplesLike, storeSamples } from '../raster.js';
import { coloursIn, type FittedStack, fitOf, withAlphaOf } from '../stack.js';
import { medianScene, unitFor } from './kernels.js';
import { spreadOver } from './scene-tracker.js';

/** The sample: at least so many of a frame's values, and so many for each frame. It must be a small share of them all. */
const SAMPLE = { least: 768, perFrame: 3, share: 1 / 4 };
const TOLERANCE = 1e-2;
/** The weaker courses are noise, and traces of what moves. */
const MOST_COURSES = 16;
/** Misses are first clipped at this share of the usual level, and the bound then halves. */
const SCHEDULE = { first: 0.2, growth: 2, iterations: 4 };
const BAND_CELLS = 16_384;

/** Gives nothing if a method is named or a tolerance asked for, or if the frames are too small to sample. */
export function fitClip(rasters: readonly Raster[], options: RobustPcaOptions): FittedStack | undefined {
  const [{ width, height, depth }] = rasters;
  const size = Math.max(SAMPLE.least, SAMPLE.perFrame * rasters.length);
  const length = width * height * (depth < 3 ? 1 : 3);
  if ((options.method ?? 'auto') !== 'auto' || options.tolerance !== undefined || size > SAMPLE.share * length) return;

  const frames = rasters.map(coloursIn);
  const picks = new Random(options.seed).sample(length, size).sort();
  const sample = new Matrix(frames.length, size);
  for (const [t, frame] of frames.entries()) for (let k = 0; k < size; k++) sample.data[t * size + k] = frame[picks[k]];
  const found = robustPca(sample, { ...options, tolerance: TOLERANCE });
  const { u, s } = found.factors;
  // A frame that is black wherever it was sampled may yet show something.
  if (s.length === 0) return undefined;

  const shared = frames.map((frame) => samplesLike(frame, length));
  const unit = safeUnit(s[0]);
  const strengths = s.slice(0, MOST_COURSES).map((value) => value / unit);
  const level = strengths[0] / Math.sqrt(sample.data.length);
  const scene = medianScene(spreadOver(frames), unitFor(level * unit));
  const [lambda, band] = [1 / Math.sqrt(size), Math.max(16, Math.floor(BAND_CELLS / frames.length))];
  scoped(() => {
    const U = fromMatrix(u).colRange(0, strengths.length);
    // The start is the median frame, at each frame's brightness. From there the errors are plain at once.
    const brightness = clone(U.col(0));
    const gains = scale(brightness, 1 / (quantile(vectorOf(spreadOver(Array.from(brightness.read()))), 0.5) || 1));
    for (let from = 0; from < length; from += band) {
      const to = Math.min(from + band, length);
      scoped(() => {
        const X = loadBand(frames, from, to, unit);
        const levels = vectorOf(
          Float64Array.from(scene.levels.subarray(from, to), (value) => (value * scene.unit) / unit || 0),
        );
        const rest = fitPixels(multiply(X, gains, levels, -1, 1), U, strengths, lambda, level);
        const L = multiply(rest, gains, levels, 1, 1).read();
        for (const [t, samples] of shared.entries())
          storeSamples(samples.subarray(from, to), L.subarray(t * (to - from), (t + 1) * (to - from)), unit);
      });
    }
  });
  return {
    ...fitOf(found),
    rank: strengths.length,
    shared: shared.map((samples, t) => withAlphaOf(rasters[t], samples)),
  };
}

function loadBand(frames: readonly Samples[], from: number, to: number, unit: number): View {
  const X = allocate(frames.length, to - from);
  for (const [t, frame] of frames.entries()) X.row(t).write(frame.subarray(from, to));
  return unit === 1 ? X : scale(X, 1 / unit);
}

/** The backgrounds of the columns of X. Every band runs the same schedule, so that none shows as a stripe. */
function fitPixels(X: View, U: View, strengths: Float64Array, lambda: number, level: number): View {
  if (maxAbs(X) === 0) return zerosLike(X);
  const C = allocate(U.cols, X.cols);
  const loop = new Iteration('pixels', {}, { tolerance: -1, maxIterations: SCHEDULE.iterations });
  return splitByMultipliers(X, loop, {
    fitLowRank: (L, A, mu) => {
      const kept = vectorOf(strengths.map((s) => (mu * s) / (1 + mu * s)));
      multiply(L, U, scaleRows(multiply(C, U.T, A), kept)); // L ← U·diag(μs / (1 + μs))·UᵀA
    },
    lambda,
    penalty: { first: lambda / (SCHEDULE.first * level), growth: SCHEDULE.growth },
  }).L;
}
