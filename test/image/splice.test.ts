import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { trainSpliceDetector } from '../../src/image/index.js';
import { edgeMask, seamOf } from '../../src/image/splice/edges.js';
import { scoreEvidence } from '../../src/image/splice/scores.js';
import { contrastivePca, loadModel } from '../../src/index.js';
import { fromMatrix } from '../../src/linalg/dense/transfer.js';
import { scoped } from '../../src/wasm/arena.js';
import { expectError } from '../support/errors.js';
import { build, gaussian, largest, relativeError } from '../support/matrices.js';

const [HEIGHT, WIDTH] = [70, 90];

/** As from a camera: sharp stripes of brightness under smooth colour. The pasted disc has a colour of its own. */
function forgery(seed) {
  const noise = gaussian(HEIGHT, 3 * WIDTH, seed).data;
  const mask = build(HEIGHT, WIDTH, (y, x) => Number(Math.hypot(y - 30 - seed, x - 35 - 3 * seed) < 18));
  const data = noise.map((grain, k) => {
    const [x, y, c] = [Math.floor(k / 3) % WIDTH, Math.floor(k / 3 / WIDTH), k % 3];
    const brightness = Math.sin(0.15 * x + 0.04 * seed * y) > 0 ? 150 : 90;
    return (
      brightness + 20 * Math.sin(0.03 * (x + y) + 2 * c + seed) + mask.get(y, x) * [25, -25, 10][(c + seed) % 3] + grain
    );
  });
  return { image: { data, width: WIDTH, height: HEIGHT }, mask };
}

const scaled = (image, factor) => ({ ...image, data: image.data.map((value) => value * factor) });
const everywhere = build(HEIGHT, WIDTH, () => 1);
const examples = [1, 2, 3].map(forgery);
const detector = trainSpliceDetector(examples);
const unseen = forgery(4);

/** Each patch of `channels` values a pixel, with its corner. */
function patchesOf(data, channels, stride) {
  const patches = [];
  for (let top = 0; top + 8 <= HEIGHT; top += stride) {
    for (let left = 0; left + 8 <= WIDTH; left += stride) {
      const values = build(8, 8 * channels, (i, j) => data[((top + i) * WIDTH + left) * channels + j]).data;
      patches.push({ top, left, values, mean: values.reduce((sum, value) => sum + value) / values.length });
    }
  }
  return patches;
}

test('training is cPCA++ on the patches of seams and of authentic edges', () => {
  const [spliced, authentic] = [[], []];
  for (const { image, mask } of examples) {
    const pasted = patchesOf(mask.data, 1, 2);
    patchesOf(image.data, 3, 2).forEach(({ values }, k) => {
      if (pasted[k].mean >= 0.3 && pasted[k].mean <= 0.7) spliced.push(values);
      if (pasted[k].mean === 0) authentic.push(values);
    });
  }
  const expected = contrastivePca(spliced, authentic, { method: 'cpca++', scale: 'none', rank: 30 });
  const trained = trainSpliceDetector(examples.map((example) => ({ ...example, edges: everywhere })).values());
  expect(trained.patches).toEqual({ spliced: spliced.length, authentic: authentic.length });
  expect(trained.shrinkage / expected.details.shrinkage).toBeCloseTo(1, 9);
  expect(relativeError(trained.filters, expected.components)).toBeLessThan(1e-7);
});

test('a pixel takes the mean score of the patches that cover it', () => {
  const patches = patchesOf(unseen.image.data, 3, 4);
  const responses = patches.map(({ values }) =>
    detector.filters.toArray().map((f) => f.reduce((sum, w, j) => sum + w * values[j], 0)),
  );
  const centre = responses[0].map((_, j) => responses.reduce((sum, row) => sum + row[j], 0) / responses.length);
  const power = responses.map((row) => row.reduce((sum, value, j) => sum + (value - centre[j]) ** 2, 0));
  const top = Math.max(...power);
  const expected = build(HEIGHT, WIDTH, (y, x) => {
    const covering = power.filter((_, k) => (y - patches[k].top) >> 3 === 0 && (x - patches[k].left) >> 3 === 0);
    return covering.reduce((sum, value) => sum + value / top / covering.length, 0);
  });
  expect(relativeError(detector.evidence(unseen.image, { edges: everywhere }), expected)).toBeLessThan(1e-11);
});

test('the evidence lies on the seam of an unseen image, and not on its stronger authentic edges', () => {
  const [seam, edges] = scoped(() => [seamOf(fromMatrix(unseen.mask)), detector.evidence(unseen.image).data]);
  const { data } = detector.evidence(unseen.image, { edges: everywhere });
  const median = (values) => values.sort()[values.length >> 1];
  expect(median(data.filter((_, k) => seam[k]))).toBeGreaterThan(
    10 * median(data.filter((_, k) => edges[k] && !seam[k])),
  );
  const scores = scoreEvidence(data, seam, 0.2);
  expect(detector.evaluate([{ ...unseen, edges: everywhere }], { threshold: 0.2 })).toEqual({
    ...scores,
    images: [scores],
  });
});

test('the evidence is from 0 to 1, and 0 off the edges', () => {
  const map = detector.evidence(unseen.image);
  expect([Math.min(...map.data), largest(map) <= 1]).toEqual([0, true]);
  expect(map.data.filter((value) => value > 0).length).toBeLessThanOrEqual(0.15 * HEIGHT * WIDTH);
});

test.each([1 / 255, 257, 1e300, 1e-300])('the range of the pixels does not matter: times %d', (factor) => {
  expect(relativeError(detector.evidence(scaled(unseen.image, factor)), detector.evidence(unseen.image))).toBeLessThan(
    1e-10,
  );
});

test('examples in different ranges train the same filters', () => {
  const mixed = examples.map(({ image, mask }, k) => ({ image: scaled(image, [1, 1 / 255, 257][k]), mask }));
  expect(relativeError(trainSpliceDetector(mixed).filters, detector.filters)).toBeLessThan(1e-7);
});

test('a mask may be a flat list of booleans', () => {
  const flat = examples.map(({ image, mask }) => ({ image, mask: Array.from(mask.data, Boolean) }));
  expect(trainSpliceDetector(flat).filters).toEqual(detector.filters);
});

test('edges follow a step, and a seam is two pixels to each side of it', () => {
  const step = build(6, 40, (_, x) => Number(x >= 20));
  const columns = (marks) => [...new Set([...marks.keys()].filter((k) => marks[k]).map((k) => k % 40))];
  expect(columns(scoped(() => edgeMask([fromMatrix(step)]).read()))).toEqual([17, 18, 19, 20, 21, 22]);
  expect(columns(scoped(() => seamOf(fromMatrix(step))))).toEqual([18, 19, 20, 21]);
});

test('F1 and MCC', () => {
  const scores = scoreEvidence(Float64Array.of(0.9, 0.6, 0.2, 0.7, 0, 0), Uint8Array.of(1, 1, 1, 0, 0, 0), 0.5);
  expect(scores).toEqual({ f1: 2 / 3, mcc: 1 / 3, bestF1: 6 / 7, bestMcc: expect.closeTo(Math.SQRT1_2, 12) });
  expect(scoreEvidence(new Float64Array(3), new Uint8Array(3), 0.1)).toEqual({ f1: 0, mcc: 0, bestF1: 0, bestMcc: 0 });
});

test.each([
  [1, 1],
  [5, 30],
  [30, 5],
  [8, 8],
  [20, 20],
])('a flat or tiny image has no evidence: %i × %i', (height, width) => {
  const map = detector.evidence({ data: new Uint8ClampedArray(4 * height * width).fill(77), width, height });
  expect([map.rows, map.cols, largest(map)]).toEqual([height, width, 0]);
});

test('grey images train with a warning', () => {
  const { warnings, filters, evidence } = trainSpliceDetector([{ image: gaussian(HEIGHT, WIDTH), mask: unseen.mask }], {
    patchSize: 3,
  });
  expect([warnings.length, filters.rows, filters.cols]).toEqual([1, 9, 9]);
  expect(largest(evidence(gaussian(9, 11)))).toBeGreaterThan(0);
});

test('a stored detector gives the same map, and one of version 1 still opens', () => {
  expect(loadModel(JSON.stringify(detector), 'splice-detector').evidence(unseen.image)).toEqual(
    detector.evidence(unseen.image),
  );
  const old = loadModel(readFileSync('test/fixtures/models/splice-detector-1.json', 'utf8'));
  // Its one filter is a difference across a 2 × 2 patch, whose responses here are 0, 1 and 0.
  const map = old.evidence(
    [
      [0, 0, 1, 1],
      [0, 0, 1, 1],
    ],
    { edges: build(2, 4, () => 1) },
  );
  expect([...map.row(0)]).toEqual([0.25, 0.625, 0.625, 0.25].map((value) => expect.closeTo(value, 12)));
});

test('bad examples are named', () => {
  const { image, mask } = unseen;
  expectError(() => trainSpliceDetector([]), 'INVALID_SHAPE', /empty/);
  expectError(() => trainSpliceDetector(unseen), 'INVALID_SHAPE', /array of \{ image, mask \}/);
  expectError(() => trainSpliceDetector([unseen, { image }]), 'INVALID_SHAPE', /examples\[1\]\.mask.*undefined/);
  expectError(() => trainSpliceDetector([{ image, mask: [[1]] }]), 'INVALID_SHAPE', /mask is 1 wide/);
  expectError(
    () => trainSpliceDetector([unseen, { image: mask, mask }]),
    'INVALID_SHAPE',
    /examples\[1\]\.image is grey/,
  );
  expectError(() => trainSpliceDetector([{ image, mask: everywhere }]), 'INFEASIBLE', /on a seam/);
  expectError(
    () => trainSpliceDetector([{ image: mask, mask, edges: build(HEIGHT, WIDTH, () => 0) }]),
    'INFEASIBLE',
    /authentic edge/,
  );
  expectError(() => trainSpliceDetector([unseen], { rank: 193 }), 'INVALID_OPTION', /at most 192/);
  expectError(() => detector.evidence(mask), 'INVALID_SHAPE', /grey.*for colour/);
  expectError(() => detector.evidence({ data: [1, NaN, 1], width: 1, height: 1 }), 'MISSING_VALUES', /inpaint/);
});
