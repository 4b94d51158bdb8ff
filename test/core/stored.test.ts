import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { restore, store } from '../../src/core/stored.js';
import { loadModel, Matrix, pca, SparseMatrix } from '../../src/index.js';
import { storedPca } from '../../src/reduce/pca-model.js';
import { expectError } from '../support/errors.js';
import { gaussian, relativeError } from '../support/matrices.js';

const x = gaussian(9, 4);
const model = pca(x, { rank: 2, scale: 'feature' });
const text = JSON.stringify(model);

test('every double keeps its bits', () => {
  const read = (fields) => ({
    array: fields.doubles('array'),
    numbers: fields.list('numbers', (items, key) => items.number(key)),
    labels: fields.group('nested').integers('labels'),
  });
  const kind = { format: 'test', version: 1, read };
  fc.assert(
    fc.property(fc.array(fc.double()), fc.int32Array(), (values, labels) => {
      const numbers = [...values, Number.NaN, -0, Number.NEGATIVE_INFINITY, Number.MIN_VALUE];
      const array = Float64Array.from(numbers).subarray(1);
      const json = JSON.stringify(store(kind, { array, numbers, nested: { labels, absent: undefined } }));
      expect(restore(json, [kind])).toEqual({ array, numbers, labels });
    }),
  );
});

test('a sparse matrix comes back, and an invalid one is refused', () => {
  const kind = { format: 'test', version: 1, read: (fields) => fields.sparse('codes', { cols: 3 }) };
  const codes = SparseMatrix.fromTriplets(2, 3, [[1, 2, -0.1]]);
  expect(restore(JSON.stringify(store(kind, { codes })), [kind])).toEqual(codes);
  const outside = store(kind, { codes: { ...codes, indices: Int32Array.of(3) } });
  expectError(() => restore(outside, [kind]), 'INVALID_MODEL', /"codes" is not a valid sparse matrix/);
});

test('a model too large for a string is refused', () => {
  const parts = Array(400).fill(new Float64Array(125_000));
  expectError(() => store({ format: 'test', version: 1 }, { parts }), 'TOO_LARGE', /JSON string/);
});

test('a loaded model gives the same bits, whatever the key order and whitespace', () => {
  const reverse = (_, value) =>
    typeof value === 'object' ? Object.fromEntries(Object.entries(value).reverse()) : value;
  for (const json of [text, model.toJSON(), JSON.stringify(JSON.parse(text), reverse, 2)]) {
    expect(loadModel(json).transform(x)).toEqual(model.transform(x));
    expect(JSON.stringify(loadModel(json, 'pca'))).toBe(text);
  }
});

test('a model cut short or altered anywhere is refused', () => {
  for (let i = 0; i < text.length; i++) {
    expectError(() => loadModel(text.slice(0, i)), 'INVALID_MODEL');
    expectError(() => loadModel(text.slice(0, i) + (text[i] === '7' ? '8' : '7') + text.slice(i + 1)), 'INVALID_MODEL');
  }
});

test('the refusal says why', () => {
  expectError(() => loadModel({ ...model.toJSON(), version: 99 }), 'INVALID_MODEL', /version 99.*Upgrade/);
  expectError(() => loadModel({ format: 'constructor' }), 'INVALID_MODEL', /format is "constructor"/);
  expectError(() => loadModel(null), 'INVALID_MODEL', /not a stored model/);
  expectError(() => loadModel(text, 'pac'), 'INVALID_OPTION', /"pca"/);
  const { components, variances, explained } = model;
  const short = store(storedPca, { components, variances, explained, mean: new Float64Array(3) });
  expectError(() => loadModel(short), 'INVALID_MODEL', /"mean" must be 4 float64/);
});

test('version 1 of the PCA format always loads', () => {
  // Fitted to (11, 22) ± (6, 8) and (11, 22) ± (4, −3).
  const saved = loadModel(readFileSync('test/fixtures/models/pca-1.json', 'utf8'));
  expect(
    relativeError(
      saved.transform([
        [17, 30],
        [15, 19],
      ]),
      Matrix.from([
        [10, 0],
        [0, 5],
      ]),
    ),
  ).toBeLessThan(1e-14);
});
