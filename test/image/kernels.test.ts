import { expect, test } from 'vitest';
import { PatchMatcher } from '../../src/image/groups/matching-kernels.js';
import { GroupShrinker, LANES } from '../../src/image/groups/shrinking-kernels.js';
import { blankWindow, windowOf } from '../../src/image/groups/window-kernels.js';
import { fromMatrix } from '../../src/linalg/dense/transfer.js';
import { mapSingularValues } from '../../src/linalg/prox/spectral-threshold.js';
import { centre } from '../../src/stats/standardize.js';
import { allocateIndices, scoped } from '../../src/wasm/arena.js';
import { build } from '../support/matrices.js';
import { mapPixels, rmsError, scene, withNoise } from './pictures.js';

const patchAt = (x, { rows, cols }, position) => build(rows, cols, (i, j) => x.data[position + i * x.cols + j]).data;

test.each([
  [{ rows: 7, cols: 7 }, 30, 60],
  [{ rows: 9, cols: 9 }, 30, 130],
  [{ rows: 6, cols: 6 }, 4, 25],
  [{ rows: 1, cols: 5 }, 17, 1],
])('matching patches of %j within %i finds the %i nearest', (patch, radius, count) => {
  // Whole numbers that span the matcher's levels exactly, so that nothing is rounded.
  const x = mapPixels(withNoise(scene(70, 81), 20), (v, k) => [-2047, 2047][k] ?? Math.round(6 * v));
  scoped(() => {
    const matcher = new PatchMatcher(windowOf(fromMatrix(x)).pixels, patch, radius);
    const group = allocateIndices(count);
    for (const [row, col] of [
      [0, 0],
      [33, 35],
      [70 - patch.rows, 81 - patch.cols],
    ]) {
      const key = patchAt(x, patch, row * x.cols + col);
      const distance = (position) => patchAt(x, patch, position).reduce((sum, v, p) => sum + (v - key[p]) ** 2, 0);
      const candidates = [...x.data.keys()].filter((position) => {
        const [i, j] = [Math.floor(position / x.cols), position % x.cols];
        return Math.max(Math.abs(i - row), Math.abs(j - col)) <= radius && i + patch.rows <= 70 && j + patch.cols <= 81;
      });
      const sorted = (positions) => positions.map(distance).sort((a, b) => a - b);
      matcher.match(group, row, col);
      expect(group.at(0)).toBe(row * x.cols + col);
      expect(new Set(group.read()).size).toBe(count);
      const nearest = sorted(candidates);
      expect(sorted([...group.read()]).filter((found, k) => found > 1.001 * nearest[k])).toEqual([]);
    }
  });
});

/** What the kernel removes from each of four groups. Each is a matrix with a patch per row. */
function removedByKernel(groups, cutoff) {
  const [{ rows, cols }] = groups;
  return scoped(() => {
    const image = fromMatrix(build(LANES * rows, cols, (i, j) => groups[Math.floor(i / rows)].get(i % rows, j)));
    const shrinker = new GroupShrinker(cols, { rows: 1, cols }, rows, () => 1);
    for (const [lane, group] of shrinker.groups.entries())
      group.write(Array.from({ length: rows }, (_, i) => (lane * rows + i) * cols));
    const [{ pixels, unit }, sums] = [windowOf(image), blankWindow(image.rows, cols)];
    shrinker.shrink(pixels, Array(LANES).fill(cutoff / unit));
    shrinker.tally(sums, Array(LANES).fill(1));
    return groups.map((_, lane) => build(rows, cols, (i, j) => unit * sums.get(lane * rows + i, j)));
  });
}

function removedBySvd(group, cutoff) {
  return scoped(() => {
    const Y = fromMatrix(group);
    centre(Y);
    const centred = Y.read();
    mapSingularValues(Y, Y, (s) => s.set(s.map((v) => (v > cutoff ? (v + Math.sqrt(v * v - cutoff ** 2)) / 2 : 0))));
    return { data: Y.read().map((kept, k) => centred[k] - kept), norm: Math.hypot(...centred) };
  });
}

const KINDS = {
  noise: (rows, cols) =>
    withNoise(
      build(rows, cols, () => 1e6),
      20,
    ),
  picture: (rows, cols) => withNoise(scene(rows, cols), 10),
  'equal singular values': (rows, cols) => build(rows, cols, (i, j) => (i === j ? 300 : 0)),
  'exact pairs': (rows, cols) => build(rows, cols, (i, j) => 90 * Math.sin((2 * Math.PI * (i + j)) / 6)),
  graded: (rows, cols) => build(rows, cols, (i, j) => (i === j ? 9e4 * 0.6 ** i : 0)),
  flat: (rows, cols) => build(rows, cols, () => 7),
};

test.each([
  [60, 36],
  [80, 49],
  [30, 49],
  [64, 64],
  [130, 81],
  [5, 3],
  [2, 7],
  [9, 1],
  [1, 4],
])('shrinking %i patches of %i pixels in single precision agrees with the SVD in double', (rows, cols) => {
  const [kinds, cutoff] = [Object.entries(KINDS), 131];
  // Each kind takes each lane, beside groups of other ranks.
  for (const first of kinds.keys()) {
    const chosen = Array.from({ length: LANES }, (_, lane) => kinds[(first + lane) % kinds.length]);
    const groups = chosen.map(([, make]) => make(rows, cols));
    for (const [lane, removed] of removedByKernel(groups, cutoff).entries()) {
      const { norm, ...expected } = removedBySvd(groups[lane], cutoff);
      const error = rmsError(removed, expected) * Math.sqrt(rows * cols);
      expect(error / cutoff, chosen[lane][0]).toBeLessThan(0.01 + 2 ** -23 * (norm / cutoff) ** 2);
    }
  }
});

test('singular values 5, 4.5 and 3.9 under a cut-off of 4 keep d, where d + 4/d = s', () => {
  const values = [5, 4.5, 3.9];
  const group = build(6, 3, (i, j) => (i >> 1 === j ? (values[j] * (i % 2 ? -1 : 1)) / Math.SQRT2 : 0));
  const [removed] = removedByKernel(Array(LANES).fill(group), 4);
  const kept = values.map((s, j) => s - Math.SQRT2 * removed.get(2 * j, j));
  expect(kept).toEqual([expect.closeTo(4, 2), expect.closeTo(3.281, 2), expect.closeTo(0, 5)]);
});

test.each([0, 1e-30, 1e-3])('a cut-off of %d, beyond single precision, removes nothing', (cutoff) => {
  for (const removed of removedByKernel(Array(LANES).fill(scene(30, 20)), cutoff))
    expect(removed).toEqual(build(30, 20, () => 0));
});
