// Samples that lie exactly in a few subspaces need no eigenvectors, and graphs of nearest samples fail on them where
// the subspaces cross. A span is grown from one sample, by the nearest sample outside it (Park, Caramanis and Sanghavi,
// 2014), until it holds more samples than chance can explain. On noisy data that never happens, and little is spent.

import { Random } from '../../core/random.js';
import { SparseMatrix } from '../../core/sparse-matrix.js';
import { affinityOf } from '../../graph/affinity.js';
import { countParts, indicesWhere } from '../../graph/graph.js';
import type { Rows } from '../../graph/space/rows.js';
import { loadFilled, type Reading } from '../../graph/space/space.js';
import { clone, copy, gatherRows } from '../../linalg/dense/copy.js';
import { addScaled, hadamard } from '../../linalg/dense/entrywise.js';
import { toUnitRows } from '../../linalg/dense/lengths.js';
import { multiply } from '../../linalg/dense/multiply.js';
import { normalizeRows, rowSquares } from '../../linalg/dense/rows.js';
import { solveTriangular } from '../../linalg/factor/triangular.js';
import { allocate, allocateVector, scoped } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';

interface Span {
  /** The samples that span it. */
  basis: number[];
  members: Int32Array;
}

/** Squared distances: below the first a sample is in a span, even in single precision; above the second it may extend it. */
const [INSIDE, OUTSIDE] = [1e-10, 1e-4];
const MAX_DIMENSION = 8;
/** Starts may fail until about this many products have been spent, but at least twice and at most 50 times. */
const PATIENCE = 4e6;
/** The share of samples that may lie in none of the subspaces. */
const STRAYS = 0.05;

/**
 * If the samples, of length 1 or 0, lie in just `k` subspaces, or in any number from 2 up when that is not given:
 * each one's coordinates in a few samples that span its subspace. That graph has a component for each subspace.
 */
export function exactCodes(X: View, k: number | undefined, random: Random): SparseMatrix | undefined {
  const n = X.rows;
  const lengths = scoped(() => rowSquares(allocateVector(n), X).read());
  const free = lengths.map((square) => Number(square > 0));
  let left = free.reduce((sum, one) => sum + one, 0);
  let failures = Math.max(2, Math.min(50, PATIENCE / (X.size * MAX_DIMENSION)));
  const spans: Span[] = [];
  for (const start of random.permutation(n)) {
    if (failures <= 0 || spans.length === k) break;
    if (!free[start]) continue;
    const span = scoped(() => grow(X, start, free, leastCluster(n, k)));
    if (!span) failures--;
    else {
      spans.push(span);
      for (const i of span.members) free[i] = 0;
      left -= span.members.length;
    }
  }
  return spans.length > 1 && spans.length === (k ?? spans.length) && left <= STRAYS * n
    ? coordinates(X, spans)
    : undefined;
}

/** How many exact subspaces the rows lie in, as `exactCodes` finds them, or 0. */
export function countExactSubspaces(rows: Rows, { filler }: Reading, k: number | undefined, seed?: number): number {
  const codes = scoped(() => exactCodes(toUnitRows(loadFilled(rows, filler)), k, new Random(seed)));
  return codes ? (k ?? countParts(affinityOf(codes))) : 0;
}

/** The fewest of n samples that may be one of k clusters, or of an unknown number. */
export function leastCluster(n: number, k = 10): number {
  return n / (4 * k);
}

/** A span of `start` that holds at least `least` of the free samples, and not every sample. */
function grow(X: View, start: number, free: Float64Array, least: number): Span | undefined {
  const n = X.rows;
  const Q = allocate(MAX_DIMENSION, X.cols);
  const [squares, along] = [rowSquares(allocateVector(n), X), allocateVector(n)];
  const basis: number[] = [];
  for (let next = start; next >= 0 && basis.length < Math.min(MAX_DIMENSION, X.cols - 1); ) {
    const q = extend(Q.rowRange(0, basis.push(next)), X.row(next));
    multiply(along.T, X, q.T);
    const distances = addScaled(squares, -1, hadamard(along, along, along)).read();
    if (distances.every((distance) => distance < INSIDE)) return undefined;
    const members = indicesWhere(n, (i) => free[i] > 0 && distances[i] < INSIDE);
    if (members.length >= Math.max(least, basis.length + 2)) return { basis, members };
    next = -1;
    for (let i = 0; i < n; i++) {
      if (free[i] && distances[i] > OUTSIDE && (next < 0 || distances[i] < distances[next])) next = i;
    }
  }
  return undefined;
}

/** The last row of Q ← x, made orthonormal to the other rows. Returns that row. */
function extend(Q: View, x: View): View {
  const [known, q] = [Q.rowRange(0, Q.rows - 1), copy(Q.row(Q.rows - 1), x)];
  // After one pass, nearly parallel samples leave errors in which the whole space passes for two subspaces.
  for (let pass = 0; pass < 2; pass++)
    scoped(() => multiply(q, multiply(allocateVector(known.rows), q, known.T), known, -1, 1));
  return normalizeRows(q);
}

/** With basis = L·Q, a member x is (x·Qᵀ·L⁻¹)·basis. The samples of a basis get no code. */
function coordinates(X: View, spans: Span[]): SparseMatrix {
  const entries: number[][] = [];
  for (const { basis, members } of spans) {
    scoped(() => {
      const B = gatherRows(allocate(basis.length, X.cols), X, basis);
      const Q = clone(B);
      for (let p = 0; p < B.rows; p++) extend(Q.rowRange(0, p + 1), B.row(p));
      const rows = gatherRows(allocate(members.length, X.cols), X, members);
      const codes = multiply(allocate(B.rows, rows.rows), Q, rows.T);
      solveTriangular(codes, multiply(allocate(B.rows, B.rows), Q, B.T), 'upper');
      for (const [m, i] of members.entries()) {
        if (!basis.includes(i)) for (const [p, j] of basis.entries()) entries.push([i, j, codes.get(p, m)]);
      }
    });
  }
  return SparseMatrix.fromTriplets(X.rows, X.rows, entries);
}
