// Algorithms 3 and 4: all that a stream remembers, and what a row does to it.
// Rows take effect one at a time, in order, so the state is the same bits however the stream is cut.

import { Iteration } from '../../core/iteration.js';
import type { Matrix } from '../../core/matrix.js';
import type { Random } from '../../core/random.js';
import { clone, gatherRows, packRows } from '../../linalg/dense/copy.js';
import { multiply } from '../../linalg/dense/multiply.js';
import { quantile } from '../../linalg/dense/reduce.js';
import { toMatrix } from '../../linalg/dense/transfer.js';
import { orthonormalize } from '../../linalg/factor/qr.js';
import { allocate, scoped, vectorOf } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import { CodeLog } from './code-log.js';
import { BLOCK, Coder } from './coder.js';
import { addLinks } from './links.js';
import type { Settings } from './settings.js';
import { descendEnergy } from './support-points.js';

/** The codes of the rows that arrived under one dictionary. */
export interface Era {
  atoms: Matrix;
  codes: CodeLog;
}

/** What exists once the warm-up is over. */
export interface Fitted {
  coder: Coder;
  /** The novelty threshold. */
  delta: number;
  /** Novel rows since the last refit. */
  novel: Float64Array[];
  /** How many rows came before the current dictionary. */
  earlier: number;
  /** The lower triangle of S = Σ aᵀa over the rows since then. */
  links: Float64Array;
  refits: number;
  /** Oldest first; empty without `history`. */
  eras: Era[];
}

export interface Stream {
  readonly settings: Settings;
  readonly random: Random;
  columns?: readonly string[];
  /** The caller's dictionary and threshold, until the warm-up is over. */
  given: { atoms?: Matrix; delta?: number };
  seen: number;
  /** The warm-up, as unit rows. It lives on as a uniform sample of the stream. */
  sample: Float64Array[];
  /** Where in the stream each row of the sample came. */
  arrivals: number[];
  fitted?: Fitted;
}

const SUPPORT_ITERATIONS = { tolerance: 1e-4, maxIterations: 20 };
/** The share of the warm-up that lies within the default novelty threshold. */
const FAMILIAR = 0.9;

/** Takes in unit rows. */
export function absorb(stream: Stream, Z: View): void {
  let next = 0;
  for (; !stream.fitted && next < Z.rows; next++) {
    stream.sample.push(Z.row(next).read());
    stream.arrivals.push(stream.seen++);
    if (stream.seen === stream.settings.warmup) finishWarmup(stream);
  }
  while (next < Z.rows) next += scoped(() => absorbBlock(stream, Z.rowRange(next, Math.min(next + BLOCK, Z.rows))));
}

/** Fits the first dictionary to the rows so far, and codes them. */
export function finishWarmup(stream: Stream): void {
  const { settings, given, random, seen } = stream;
  scoped(() => {
    const Z = stack(stream.sample);
    // A warm-up that is cut short has too few rows for all the atoms.
    const m =
      seen < settings.warmup ? Math.max(settings.clusters, Math.min(settings.atoms, seen >> 1)) : settings.atoms;
    const starts = given.atoms ? [] : random.sample(seen, m);
    const coder = new Coder(given.atoms ?? toMatrix(fitAtoms(Z, starts, new Float64Array(seen).fill(1))), settings);

    // A row that an atom started on is nearer to it than new rows will be.
    const distances = vectorOf(coder.distances(Z, coder.correlate(Z)));
    for (const start of starts) distances.put(start, Number.NaN);
    const delta = given.delta ?? (quantile(distances, FAMILIAR) || 0);

    const fitted = { ...beginEra(coder, settings, []), delta, earlier: 0, refits: 0 };
    coder.encode(Z, (Y) => remember(fitted, Y));
    [stream.fitted, stream.given] = [fitted, {}];
  });
}

/** Takes in the rows up to the one that fills the novelty buffer, or all of them. Returns their number. */
function absorbBlock(stream: Stream, Z: View): number {
  const fitted = stream.fitted as Fitted;
  const B = fitted.coder.correlate(Z);
  const last = stream.settings.method === 'oensc-s' ? collectNovel(fitted, Z, B, stream.settings.period) : Z.rows;
  record(stream, Z.rowRange(0, last), B.rowRange(0, last));
  if (last === Z.rows) return last;

  const { coder } = refit(stream, fitted);
  record(stream, Z.row(last), coder.correlate(Z.row(last)));
  return last + 1;
}

/** Returns the row that fills the buffer, or Z.rows if none does. */
function collectNovel({ coder, delta, novel }: Fitted, Z: View, B: View, period: number): number {
  const distances = coder.distances(Z, B);
  for (let i = 0; i < Z.rows; i++) if (distances[i] > delta && novel.push(Z.row(i).read()) === period) return i;
  return Z.rows;
}

function record(stream: Stream, Z: View, B: View): void {
  const fitted = stream.fitted as Fitted;
  remember(fitted, fitted.coder.code(B));
  // Vitter's reservoir: row n replaces a random one of the sample with probability size / n.
  for (let i = 0; i < Z.rows; i++, stream.seen++) {
    const place = stream.random.integer(stream.seen + 1);
    if (place < stream.sample.length) [stream.sample[place], stream.arrivals[place]] = [Z.row(i).read(), stream.seen];
  }
}

function remember({ links, eras }: Fitted, Y: View): void {
  addLinks(links, Y, 1);
  eras.at(-1)?.codes.append(Y);
}

/** D ← the support points of the atoms and the novel rows. The start is drawn afresh: atoms barely move between subspaces. */
function refit(stream: Stream, old: Fitted): Fitted {
  const { settings, random, seen } = stream;
  const { atoms } = old.coder;
  const pool = stack([...Array.from({ length: atoms.rows }, (_, j) => atoms.row(j)), ...old.novel]);
  const share = settings.weighted ? Math.max(seen + 1 - settings.period, 1) / atoms.rows : 1;
  const weights = new Float64Array(pool.rows).fill(1).fill(share, 0, atoms.rows);
  const starts = drawByWeight(weights, atoms.rows, random);
  const coder = new Coder(toMatrix(fitAtoms(pool, starts, weights)), settings);
  stream.fitted = { ...beginEra(coder, settings, old.eras), delta: old.delta, earlier: seen, refits: old.refits + 1 };
  return stream.fitted;
}

function beginEra(coder: Coder, { history }: Settings, eras: Era[]): Omit<Fitted, 'delta' | 'earlier' | 'refits'> {
  const { atoms } = coder;
  const last = eras.at(-1);
  if (last) last.codes = new CodeLog(last.codes.toSparse()); // gives back the room to grow
  if (history) eras.push({ atoms, codes: CodeLog.empty(atoms.rows) });
  return { coder, eras, novel: [], links: new Float64Array(atoms.rows * atoms.rows) };
}

function fitAtoms(Z: View, starts: ArrayLike<number>, weights: Float64Array): View {
  if (Z.cols > 1.5 * Z.rows) {
    // The atoms stay in the span of the rows, so a few long rows are swapped for their coordinates in it.
    const R = allocate(Z.rows, Z.rows);
    const Q = orthonormalize(clone(Z).T, R);
    return multiply(allocate(starts.length, Z.cols), fitAtoms(packRows(R.T), starts, weights), Q.T);
  }
  const total = weights.reduce((sum, weight) => sum + weight);
  const D = gatherRows(allocate(starts.length, Z.cols), Z, starts);
  const loop = new Iteration('support points', {}, SUPPORT_ITERATIONS);
  descendEnergy(D, Z, vectorOf(weights.map((weight) => weight / total)), loop);
  return D;
}

/** `size` distinct indices, each drawn in proportion to its weight among those that are left. */
function drawByWeight(weights: Float64Array, size: number, random: Random): number[] {
  const left = weights.slice();
  return Array.from({ length: size }, () => {
    let rest = random.uniform() * left.reduce((sum, weight) => sum + weight);
    let pick = 0;
    for (let i = 0; i < left.length && rest >= 0; i++) if (left[i] > 0) [pick, rest] = [i, rest - left[i]];
    left[pick] = 0;
    return pick;
  });
}

/** The rows, as a new matrix. */
export function stack(rows: Float64Array[]): View {
  const Z = allocate(rows.length, rows[0].length);
  for (const [i, row] of rows.entries()) Z.row(i).write(row);
  return Z;
}
