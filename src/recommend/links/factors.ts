// The L2-graph where both sides of X are long. Off its diagonal B = W·diag(1 / (1 − diag W)), where
// W = V·diag(s / (s + λ))·Vᵀ for the eigenpairs (s, V) of the Gram matrix. The leading pairs are kept. On the rest
// s / (s + λ) is nearly linear, so they act as a multiple of the Gram matrix itself, whose largest entries are kept too.
// The first part holds broad tastes, and the second what is bought together.

import { Matrix } from '../../core/matrix.js';
import { type Cells, columnCounts, mapCells, rowCounts } from '../../linalg/sparse/compressed.js';
import type { FitRecommenderOptions } from '../types.js';
import { findCompanions } from './companions.js';
import { type DirectLinks, type Factors, factorLinks, widthOf } from './factor-links.js';
import type { Choice, Judge, Links } from './links.js';
import { leadingSpectrum, type Spectrum } from './spectrum.js';

interface Setting {
  rank: number;
  /** λ, in units of the last eigenvalue that is kept. */
  penalty: number;
  /** The weight of the Gram matrix's own entries, in units of 1 / (that eigenvalue + λ). */
  blend: number;
}

/** The Gram matrix is that of Y = diag(1 / √likings of a user)·X·diag(damping). */
interface Damped {
  Y: Cells;
  damping: Float64Array;
}

/** With its spare vectors, the most is four panels of the kernel. */
const RANK = { most: 120, least: 8, spare: 8, mostEntries: 32e6 };
const FIRST: Omit<Setting, 'rank'> = { penalty: 2, blend: 0 };
const PENALTIES = [0.25, 12];
const BLENDS = [0.3, 3, 30];
/** Direct links double the stored size, so they must add this share to the score. */
const WORTH_STORING = 0.01;
/** The products are in singles, so an eigenvalue below this share of the first is rounding. */
const NEGLIGIBLE = 1e-5;
const LARGEST_CODE = 127;
const LEAST_SLACK = 0.1;

/** Settles the rank, the penalty and the blend in turn. */
export function chooseFactors(X: Cells, judge: Judge | undefined, options: FitRecommenderOptions): Choice {
  const affordable = Math.max(RANK.least, Math.min(RANK.most, Math.floor(RANK.mostEntries / X.cols)));
  const most = Math.min(options.rank ?? affordable, X.rows, X.cols);
  const training = damped(X);
  const spectrum = leadingSpectrum(training.Y, Math.min(most + RANK.spare, X.cols), options);
  const ranks = ranksToTry(spectrum.values, most);
  let setting: Setting = { ...FIRST, rank: ranks[0] };
  let links = linksOf(training, spectrum, setting, options);

  if (judge) {
    let best = judge(links);
    const consider = (changes: Partial<Setting>[], companions?: DirectLinks): void => {
      for (const changed of changes.map((change) => ({ ...setting, ...change }))) {
        const candidate = linksOf(training, spectrum, changed, options, companions);
        const worth = judge(candidate);
        if (worth > best) [setting, links, best] = [changed, candidate, worth];
      }
    };
    consider(ranks.slice(1).map((rank) => ({ rank })));
    if (options.lambda === undefined) consider(PENALTIES.map((penalty) => ({ penalty })));
    best *= 1 + WORTH_STORING;
    consider(
      BLENDS.map((blend) => ({ blend })),
      findCompanions(training.Y),
    );
  }
  const start = leadingColumns(spectrum.vectors, setting.rank + RANK.spare);
  return { links, refit: (all) => refit(damped(all), start, setting, options) };
}

function refit(whole: Damped, start: Matrix, setting: Setting, options: FitRecommenderOptions): Links {
  const companions = setting.blend > 0 ? findCompanions(whole.Y) : undefined;
  return linksOf(whole, leadingSpectrum(whole.Y, start, options), setting, options, companions);
}

/**
 * Without this the leading vectors go to the busiest users and the best sellers. The powers ½ and ¼ beat a truncated SVD
 * on both MovieLens and planted tastes; with ½ for items, the first loses more than the second gains.
 */
function damped(X: Cells): Damped {
  const likings = rowCounts(X);
  const damping = Float64Array.from(columnCounts(X), (count) => 1 / Math.sqrt(Math.sqrt(count + 3)));
  return { Y: mapCells(X, (weight, i, j) => (weight * damping[j]) / Math.sqrt(likings[i])), damping };
}

/** Halvings of the most, and the place of the widest gap in the spectrum, if that is elsewhere. */
function ranksToTry(values: Float64Array, most: number): number[] {
  const usable = Math.max(1, values.subarray(0, most).filter((value) => value > NEGLIGIBLE * values[0]).length);
  const ranks = new Set([usable]);
  for (let rank = usable >> 1; rank >= RANK.least; rank >>= 1) ranks.add(rank);
  // The first vector is popularity, and always stands apart.
  let widest = 2;
  for (let k = 3; k < usable; k++) if (values[k - 1] / values[k] > values[widest - 1] / values[widest]) widest = k;
  return [...ranks.add(Math.min(widest, usable))];
}

function leadingColumns(vectors: Matrix, count: number): Matrix {
  const { data, rows, cols } = vectors;
  return Matrix.from({ data, shape: [rows, Math.min(count, cols)], stride: [cols, 1] });
}

function linksOf(
  { damping }: Damped,
  spectrum: Spectrum,
  { rank, penalty, blend }: Setting,
  options: FitRecommenderOptions,
  companions?: DirectLinks,
): Links {
  const { values } = spectrum;
  const lambda = options.lambda ?? penalty * Math.max(values[rank - 1], NEGLIGIBLE * values[0], Number.MIN_VALUE);
  const direct = companions && { ...companions, data: companions.data.slice() };
  const weight = blend / (lambda + values[rank - 1]);
  for (let i = 0, p = 0; direct && i < direct.rows; i++)
    for (; p < direct.indptr[i + 1]; p++) direct.data[p] *= (weight * damping[i]) / damping[direct.indices[p]];
  return factorLinks({ ...filtered(spectrum, rank, lambda, damping), direct }, lambda);
}

/** W = F·Fᵀ with F = V·diag(√(s / (s + λ))), each of whose rows is rounded to bytes on a step of its own. */
function filtered({ values, vectors }: Spectrum, rank: number, lambda: number, damping: Float64Array): Factors {
  const { rows, cols, data } = vectors;
  const filter = values.subarray(0, rank).map((value) => (value > 0 ? Math.sqrt(value / (value + lambda)) : 0));
  const [width, row] = [widthOf(rank), new Float64Array(rank)];
  const [codes, inward, outward] = [new Int8Array(rows * width), new Float32Array(rows), new Float32Array(rows)];
  for (let j = 0; j < rows; j++) {
    let largest = 0;
    let h = 0;
    for (let c = 0; c < rank; c++) {
      row[c] = data[j * cols + c] * filter[c];
      largest = Math.max(largest, Math.abs(row[c]));
      h += row[c] * row[c];
    }
    // What is left of an item that the leading vectors miss is rounding, not taste.
    if (largest < 1e-7) continue;
    const step = largest / LARGEST_CODE;
    for (let c = 0; c < rank; c++) codes[j * width + c] = Math.round(row[c] / step);
    inward[j] = step * damping[j];
    outward[j] = step / damping[j] / Math.max(LEAST_SLACK, 1 - h);
  }
  return { rank, codes, inward, outward };
}
